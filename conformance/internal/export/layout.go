package export

import (
	"cmp"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// layoutAs makes the writer that shows a choreography in a new layout.
func layoutAs(render renderer) Writer {
	return func(ctx context.Context, source Source) (Output, error) {
		diagrams, causes, err := redraw(ctx, source)
		if err != nil {
			return Output{Causes: causes}, err
		}
		data, more, err := render(ctx, source.Document, diagrams[0])
		return Output{Data: data, Causes: append(causes, more...)}, err
	}
}

// layoutAsBPMN replaces the diagrams of some choreographies, and of what lies in them.
func layoutAsBPMN(ctx context.Context, source Source) (Output, error) {
	document := source.Document
	diagrams, causes, err := redraw(ctx, source)
	if err != nil {
		return Output{Causes: causes}, err
	}
	// Viewers open the first diagram, so that should be one that stands by itself.
	main := meaning.Choreographies(document)[0]
	if at := slices.IndexFunc(diagrams, func(d *bpmn.Diagram) bool { return d.Element == main.ID }); at > 0 {
		diagrams[0], diagrams[at] = diagrams[at], diagrams[0]
	}
	replaced := map[string]bool{"": true} // a diagram of nothing cannot be written
	for _, c := range source.Redrawn {
		replaced[c.ID] = true
		for node := range c.AllNodes {
			replaced[node.ID] = true
		}
	}
	kept := slices.DeleteFunc(document.Diagrams, func(d *bpmn.Diagram) bool { return replaced[d.Element] })
	document.Diagrams = slices.Concat(diagrams, kept)
	data, err := document.WriteContext(ctx)
	return Output{Data: data, Causes: causes}, err
}

// redraw mends the choreographies and lays them out. An empty one gets a diagram only if no other does.
func redraw(ctx context.Context, source Source) (diagrams []*bpmn.Diagram, causes []finding.Cause, err error) {
	for i, c := range source.Redrawn {
		if err := cmp.Or(source.Document.Mend(c), ctx.Err()); err != nil {
			return nil, causes, err
		}
		causes = append(causes, dropLooseFlows(source.Document.File, c)...)
		allAreEmpty := len(diagrams) == 0 && i == len(source.Redrawn)-1
		if len(c.Nodes) == 0 && !allAreEmpty {
			continue
		}
		diagram, err := layOut(ctx, source, source.Document, c)
		if err != nil {
			return nil, causes, err
		}
		diagrams = append(diagrams, diagram)
	}
	return diagrams, causes, nil
}

// dropLooseFlows removes the flows that lack an end, which neither the schema nor a drawing can hold.
func dropLooseFlows(file string, c *bpmn.Collaboration) (causes []finding.Cause) {
	keepWhole := func(flows []*bpmn.Flow, kind string, exists func(id string) bool) (whole []*bpmn.Flow) {
		for _, flow := range flows {
			if exists(flow.Source) && exists(flow.Target) {
				whole = append(whole, flow)
				continue
			}
			origin := &cfsm.Origin{ID: flow.ID, Name: flow.Name, Kind: kind, File: file, Line: flow.Line}
			text := meaning.Describe(origin) + " lacks an end, so it cannot be written and is left out."
			causes = append(causes, finding.Alone(finding.New(rule.Approximation, text, origin)))
		}
		return whole
	}
	c.MessageFlows = keepWhole(c.MessageFlows, "message flow", func(id string) bool { return id != "" })
	for graph := range c.Walk {
		present := map[string]bool{}
		for _, node := range graph.Nodes {
			present[node.ID] = true
		}
		graph.Flows = keepWhole(graph.Flows, "sequence flow", func(id string) bool { return present[id] })
	}
	return causes
}
