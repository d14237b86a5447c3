package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/dot"
	"github.com/bpmnchor/bpmnchor/conformance/internal/mermaid"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Stage is a step of the pipeline, as DOT shows it.
type Stage string

// The stages. The zero value stands for GlobalStage.
const (
	MachineStage    Stage = "machines"
	TransitionStage Stage = "lts"
	NetStage        Stage = "net"
	GlobalStage     Stage = "global"
)

// maxRepeats is how many more tasks than messages a diagram may have.
const maxRepeats = 3000

// write runs the pipeline as far as the format needs.
func (j *job) write(ctx context.Context, to Format) ([]byte, error) {
	stage := cmp.Or(j.options.Stage, GlobalStage)
	switch {
	case !slices.Contains([]Stage{MachineStage, TransitionStage, NetStage, GlobalStage}, stage):
		return nil, &bpmn.Error{File: j.File, Cause: fmt.Sprintf("there is no stage %q; use machines, lts, net or global", stage)}
	case j.plan == nil && slices.ContainsFunc(slices.Collect(maps.Keys(j.parties.Messages)), func(i cfsm.Interaction) bool { return i.From == i.To }):
		return nil, inexpressible{errors.New("a machine sends a message to itself, which no choreography or session type can show")}
	case to == FSM, to == Local, to == Classic, to == Scribble, to == DOT && stage == MachineStage:
		return j.writeParties(ctx, to)
	case j.plan != nil && (to == BPMN || to == SVG || to == PNG || to == HTML):
		return j.writePlan(ctx, to)
	}
	c, err := j.conversation(ctx)
	if err != nil {
		return nil, err
	}
	name := func(l lts.Label) string { return c.Interactions[l].String() }
	if to == DOT && stage == TransitionStage {
		flat, err := c.Runs.Flatten(j.budget(ctx))
		if err != nil {
			return nil, err
		}
		return dot.Automaton(flat, name), nil
	}
	j.progress("synthesising the net")
	net, err := petri.Synthesise(j.budget(ctx), c.Runs)
	if err != nil {
		return nil, err
	}
	g := gmst.FromNet(net, c.Interactions)
	var text []byte
	if tasks := len(slices.DeleteFunc(slices.Clone(g.Equations), func(e gmst.Equation) bool { return e.Op != gmst.Message })); tasks <= len(c.Interactions)+maxRepeats {
		text, err = j.draw(ctx, g, c)
	} else if to != Global && to != PNML && to != DOT {
		err = inexpressible{fmt.Errorf("the diagram would need %d tasks for %d messages, which nobody can read; try a lower --bound, or --to global", tasks, len(c.Interactions))}
	}
	if j.plan != nil && j.plan.input.global != nil {
		g = j.plan.input.global
	}
	switch {
	case err != nil:
		return nil, err
	case to == PNML:
		return net.PNML(name)
	case to == DOT && stage == NetStage:
		return dot.Net(net, name), nil
	case to == DOT:
		return dot.Global(g), nil
	case to == Global:
		return []byte(g.String()), nil
	case to == Mermaid:
		if text, err = mermaid.Sequence(j.drawn); err != nil {
			return nil, inexpressible{err}
		}
	case to == SVG, to == PNG:
		return j.picture(j.drawn, j.drawn.Diagrams[0], to)
	}
	return text, nil
}

// writePlan writes a choreography that was read. A picture keeps the file's own layout if it has one.
func (j *job) writePlan(ctx context.Context, to Format) ([]byte, error) {
	if to == BPMN {
		return j.redraw(ctx, j.plan.doc, []*bpmn.Collaboration{j.plan.choreography}, to)
	}
	d, err := j.diagramOf(ctx, j.plan.doc, j.plan.choreography)
	if err != nil {
		return nil, err
	}
	return j.picture(j.plan.doc, d, to)
}

func (j *job) diagramOf(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration) (*bpmn.Diagram, error) {
	if at := slices.IndexFunc(doc.Diagrams, func(d *bpmn.Diagram) bool { return d.Element == c.ID && len(d.Shapes) > 0 }); at >= 0 {
		return doc.Diagrams[at], nil
	}
	return j.layOut(ctx, doc, c)
}

func (j *job) layOut(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration) (*bpmn.Diagram, error) {
	return layout.Diagram(ctx, doc, c, float64(j.options.PageWidth))
}

func (j *job) picture(doc *bpmn.Document, d *bpmn.Diagram, to Format) ([]byte, error) {
	if to != PNG {
		return svg.SVG(doc, d), nil
	}
	data, missing, err := svg.PNG(doc, d)
	if errors.Is(err, svg.ErrTooLarge) {
		return nil, inexpressible{fmt.Errorf("%w; wrap it with --page-width, or use --to svg", err)}
	}
	if len(missing) > 0 {
		j.add(j.finding(Approximation, fmt.Sprintf("No font on this machine has the characters %q, so the PNG shows boxes for them. Install one, or use --to svg.", string(missing))))
	}
	return data, err
}

// writeParties writes the formats that are made from the machines.
func (j *job) writeParties(ctx context.Context, to Format) ([]byte, error) {
	if j.plan != nil && j.plan.input.doc == nil && (to == Local || to != FSM && to != DOT && j.plan.input.classic != nil) {
		return j.writeType(ctx, to, "")
	}
	system, err := j.machines(ctx)
	if err != nil {
		return nil, err
	}
	switch to {
	case FSM:
		return []byte(system.String()), nil
	case DOT:
		return dot.Machines(system), nil
	case Local:
		return j.writeLocals(ctx, system.Machines)
	default:
	}
	if j.Verdict == Unsafe {
		return nil, inexpressible{errors.New("the system is unsafe, so it has no classical type; --to global gives the runs that complete")}
	}
	g, err := classic.Synthesise(ctx, system, j.search.MaxStates)
	if errors.Is(err, classic.ErrNoType) {
		return nil, inexpressible{fmt.Errorf("there is %w; --to global gives a generalised one", err)}
	} else if err != nil {
		return nil, err
	}
	return j.writeClassic(g, to), nil
}

func (j *job) writeClassic(g *classic.Global, to Format) []byte {
	if to == Scribble {
		return []byte(g.Scribble(cmp.Or(j.Name, strings.TrimSuffix(filepath.Base(j.File), filepath.Ext(j.File)))))
	}
	return []byte(g.String())
}

func (j *job) writeLocals(ctx context.Context, machines []*cfsm.Machine) ([]byte, error) {
	var types []string
	for _, m := range machines {
		l, err := gmst.LocalOf(ctx, m, j.search.MaxStates)
		if err != nil {
			return nil, err
		}
		types = append(types, l.String())
	}
	return []byte(strings.Join(types, "\n")), nil
}

// writeType writes a global type that was read, or its projections as its own theory defines them.
func (j *job) writeType(ctx context.Context, to Format, only cfsm.Role) ([]byte, error) {
	in := j.plan.input
	if to != Local {
		return j.writeClassic(in.classic, to), nil
	}
	var types []string
	for _, role := range j.plan.global.Roles() {
		switch {
		case only != "" && meaning.Key(role) != meaning.Key(only):
		case in.classic == nil:
			types = append(types, in.global.Project(role).String())
		default:
			l, err := in.classic.Project(ctx, role)
			if isLimit(err) {
				return nil, err
			} else if err != nil {
				return nil, inexpressible{fmt.Errorf("%w; --to fsm gives each part as a machine", err)}
			}
			types = append(types, l.String())
		}
	}
	return []byte(strings.Join(types, "\n")), nil
}

// machines returns a minimal deterministic machine for each party. A black box gets its part of the conversation.
func (j *job) machines(ctx context.Context) (*cfsm.System, error) {
	system := &cfsm.System{}
	if j.plan != nil {
		for _, role := range j.plan.Roles() {
			part, err := meaning.Part(j.budget(ctx), j.plan.Runs, j.plan.Interactions, role)
			if err != nil {
				return nil, err
			}
			flat, err := part.Flatten(j.budget(ctx))
			if err != nil {
				return nil, err
			}
			system.Machines = append(system.Machines, cfsm.MachineOf(role, flat, j.plan.Interactions))
		}
		return system, nil
	}
	whole := j.parties.system
	if j.parties.model != nil {
		var err error
		if whole, err = j.parties.model.Whole(ctx); err != nil {
			return nil, err
		}
	}
	for _, party := range j.parties.Parties {
		var runs *lts.Automaton
		var interactions []cfsm.Interaction
		var err error
		if party.BlackBox {
			runs, interactions, err = j.partOf(ctx, party.Role)
		} else {
			at := slices.IndexFunc(whole.Machines, func(m *cfsm.Machine) bool { return m.Role == party.Role })
			runs, interactions, err = whole.Machines[at].Automaton(ctx, j.search.MaxStates)
		}
		if err != nil {
			return nil, err
		}
		system.Machines = append(system.Machines, cfsm.MachineOf(party.Role, runs, interactions))
	}
	return system, nil
}

func (j *job) partOf(ctx context.Context, role cfsm.Role) (*lts.Automaton, []cfsm.Interaction, error) {
	c, err := j.parties.converse(ctx)
	if err != nil {
		return nil, nil, err
	}
	part, err := meaning.Part(j.budget(ctx), c.Runs, c.Interactions, role)
	if err != nil {
		return nil, nil, err
	}
	flat, err := part.Flatten(j.budget(ctx))
	return flat, c.Interactions, err
}
