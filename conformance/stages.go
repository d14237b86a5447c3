package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/dot"
	"github.com/bpmnchor/bpmnchor/conformance/internal/mermaid"
	"github.com/bpmnchor/bpmnchor/gmst"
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
