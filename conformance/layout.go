package conformance

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Layout draws the choreographies of a file anew, as BPMN, SVG or PNG. It keeps ids, documentation and vendor
// extensions, and mends what the schema requires. It does not check the choreography, so the verdict is empty.
func Layout(ctx context.Context, options Options, to Format, file File) (output []byte, result *Result) {
	result = run(ctx, []File{file}, options, func(ctx context.Context, j *job) error {
		if err := j.checkFormat(to, []Format{BPMN, SVG, PNG}); err != nil {
			return err
		}
		in, err := load(file)
		if err != nil {
			return err
		}
		j.Verdict, j.inputs = "", []*input{in}
		if to == BPMN && options.Select == "" && in.doc != nil && len(in.doc.Choreographies) > 0 {
			output, err = j.redraw(ctx, in.doc, in.doc.Choreographies, to)
			return err
		}
		s, err := in.sole(options.Select, true, false)
		if err != nil {
			return err
		}
		if in.doc == nil {
			if err = j.readPlan(ctx, s); err != nil {
				return err
			}
			in.doc, s.choreography = j.plan.doc, j.plan.choreography
		}
		output, err = j.redraw(ctx, in.doc, []*bpmn.Collaboration{s.choreography}, to)
		return err
	})
	return output, result
}

// redraw replaces the diagrams of some choreographies, and of what lies in them.
func (j *job) redraw(ctx context.Context, doc *bpmn.Document, choreographies []*bpmn.Collaboration, to Format) ([]byte, error) {
	var fresh []*bpmn.Diagram
	replaced := map[string]bool{"": true}
	for _, c := range choreographies {
		if err := doc.Mend(c); err != nil {
			return nil, err
		}
		replaced[c.ID] = true
		j.dropLoose(doc, &c.MessageFlows, "message flow", func(id string) bool { return id != "" })
		for g := range c.Walk {
			present := map[string]bool{}
			for _, n := range g.Nodes {
				replaced[n.ID], present[n.ID] = true, true
			}
			j.dropLoose(doc, &g.Flows, "sequence flow", func(id string) bool { return present[id] })
		}
		if len(c.Nodes) > 0 || len(fresh) == 0 && c == choreographies[len(choreographies)-1] {
			diagram, err := j.layOut(ctx, doc, c)
			if err != nil {
				return nil, err
			}
			fresh = append(fresh, diagram)
		}
	}
	if to != BPMN {
		return j.picture(doc, fresh[0], to)
	}
	// Viewers open the first diagram, so that should be one that stands by itself.
	main := meaning.Choreographies(doc)[0]
	if at := slices.IndexFunc(fresh, func(d *bpmn.Diagram) bool { return d.Element == main.ID }); at > 0 {
		fresh[0], fresh[at] = fresh[at], fresh[0]
	}
	doc.Diagrams = slices.Concat(fresh, slices.DeleteFunc(doc.Diagrams, func(d *bpmn.Diagram) bool { return replaced[d.Element] }))
	return doc.Write()
}

// dropLoose removes the flows that lack an end, which neither the schema nor a drawing can hold.
func (j *job) dropLoose(doc *bpmn.Document, flows *[]*bpmn.Flow, kind string, present func(string) bool) {
	*flows = slices.DeleteFunc(*flows, func(f *bpmn.Flow) bool {
		loose := !present(f.Source) || !present(f.Target)
		if loose {
			origin := &cfsm.Origin{ID: f.ID, Name: f.Name, Kind: kind, File: doc.File, Line: f.Line}
			j.add(j.finding(Approximation, meaning.Describe(origin)+" lacks an end, so it cannot be written and is left out.", origin))
		}
		return loose
	})
}
