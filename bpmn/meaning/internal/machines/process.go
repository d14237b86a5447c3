package machines

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Process is a modelled pool with its machine. The machine's states, or its threads, are those of Space.
type Process struct {
	Pool    *collab.Pool
	Space   *tokennet.StateSpace
	Machine *cfsm.Machine
	// Passive says that only messages and signals start it.
	Passive bool
	// restarts says that its end leads back to its start.
	restarts bool
}

func newProcess(pool *collab.Pool, space *tokennet.StateSpace) *Process {
	if space.Threads != nil {
		return newThreadedProcess(pool, space)
	}
	states := make([]cfsm.State, space.Len())
	for s, edges := range space.Edges {
		states[s] = cfsm.State{
			Out:     make([]cfsm.Transition, len(edges)),
			Rest:    space.Final[s],
			Cut:     s == space.Cut,
			Blocked: space.Blocked[s],
			At:      space.Net.Origins(space.Markings[s]),
		}
		for i, e := range edges {
			states[s].Out[i] = transition(space.Net.Action(int(e.Label)), e.To)
		}
	}
	p := &Process{Pool: pool, Space: space, Machine: &cfsm.Machine{Role: pool.Role, States: states}}
	p.describeStart(space.Markings[0], &states[0])
	return p
}

func newThreadedProcess(pool *collab.Pool, space *tokennet.StateSpace) *Process {
	threads := space.MachineThreads(func(a tokennet.Action) cfsm.Transition { return transition(a, 0) })
	var initial cfsm.State
	for _, m := range threads.Moves {
		if first := m.Steps[0]; first.Component == 0 && first.From == 0 {
			initial.Out = append(initial.Out, m.Transition)
		}
	}
	p := &Process{Pool: pool, Space: space}
	p.describeStart(space.Threads.Markings[0][0], &initial)
	threads.States[0][0].At = initial.At
	threads.States[0][0].Rest = initial.Rest
	p.Machine = threads.Machine(pool.Role)
	return p
}

// describeStart places a pool that has not started at its start events, and lets it stay there if it is up to other
// machines to start it. A black box supplies whatever is awaited, so a pool that one can start does start.
func (p *Process) describeStart(marking game.Marking, initial *cfsm.State) {
	startEvents, _ := flow.Starts(p.Pool.Graph.Top)
	// State 0 is the pool before its start only if no silent start has been made at once.
	if len(startEvents) == 0 || !slices.Equal(marking, game.Marking{p.Space.Net.Start}) {
		return
	}
	for _, n := range startEvents {
		if starts := p.Space.Net.Options.Starts; starts == nil || starts(n) {
			initial.At = append(initial.At, n.Origin)
		}
	}
	for i, t := range initial.Out {
		if t.Kind == cfsm.Catch {
			initial.Out[i].Occasion = cfsm.Instantiating
		}
	}
	p.Passive = collect.All(initial.Out, func(t cfsm.Transition) bool {
		return t.Kind == cfsm.Receive || t.Kind == cfsm.Catch
	})
	if p.Passive && !slices.ContainsFunc(initial.Out, func(t cfsm.Transition) bool { return t.Open }) {
		initial.Rest = true
	}
}

func transition(a tokennet.Action, to int) cfsm.Transition {
	t := cfsm.Transition{
		Kind:     a.Kind,
		Peer:     a.Message.To,
		Label:    a.Message.Label,
		Open:     a.Open,
		To:       to,
		Answer:   a.Answer,
		Event:    a.Event,
		Occasion: a.Occasion,
		Instance: a.Instance,
	}
	if a.Node != nil {
		t.Origin = a.Node.Origin
	}
	switch a.Kind {
	case cfsm.Receive:
		t.Peer = a.Message.From
	case cfsm.Agree:
		// The two gateways may spell an answer differently.
		t.Answer = names.Key(a.Answer)
	default:
	}
	return t
}
