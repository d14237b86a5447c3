package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// manner says how pools are played.
type manner struct {
	haste game.Haste
	// serial says that wide blocks may be taken branch by branch.
	serial bool
	// last holds nodes whose branches come last in their serial blocks.
	last []*cfsm.Origin
}

// version is the collaboration under one reading, with its machines.
type version struct {
	*collaboration
	reading  reading
	accords  map[*node]accord
	all      []*message
	in, out  map[*node][]*message
	actors   []*actor
	system   *cfsm.System
	analysis *cfsm.Analysis
}

// actor is a modelled pool in a version.
type actor struct {
	*pool
	version *version
	// partners groups the other pools by whether they are connected without this one.
	partners partition[*pool]
	net      *builder
	graph    *game.Graph
	machine  *cfsm.Machine
	passive  bool
}

func (c *collaboration) version(r reading, accords map[*node]accord) *version {
	v := &version{collaboration: c, reading: r, accords: accords, in: map[*node][]*message{}, out: map[*node][]*message{}}
	v.all = c.messages(func(f fan) bool { return r[point{isOneMessage, f}] })
	for _, m := range v.all {
		for _, n := range m.senders {
			v.out[n] = append(v.out[n], m)
		}
		for _, n := range m.receivers {
			v.in[n] = append(v.in[n], m)
		}
	}
	return v
}

// assemble builds the machines.
func (v *version) assemble(budget lts.Budget, how manner) error {
	v.system, v.actors = &cfsm.System{}, nil
	for _, p := range v.pools {
		if p.BlackBox {
			continue
		}
		a := &actor{pool: p, version: v}
		var err error
		if a.net, a.graph, err = play(budget, p.chart, a, how); err != nil {
			return err
		}
		a.toMachine()
		v.actors, v.system.Machines = append(v.actors, a), append(v.system.Machines, a.machine)
	}
	v.restart()
	for _, m := range v.all {
		if m.openStart && m.openEnd {
			send := cfsm.Transition{Kind: cfsm.Send, Peer: m.to.Role, Label: m.label, Open: true, To: 1, Origin: m.wires[0].origin}
			v.system.Machines = append(v.system.Machines, &cfsm.Machine{Role: m.from.Role, States: []cfsm.State{{Out: []cfsm.Transition{send}}, {Rest: true}}})
		}
	}
	return nil
}

func (v *version) serial() bool {
	return slices.ContainsFunc(v.actors, func(a *actor) bool { return a.net.blocks > 0 })
}

func (a *actor) phases(n *node, _ []*node) (before, after []phase) {
	v := a.version
	var in, out []phase
	if messages := v.in[n]; len(messages) > 0 {
		one := n.Kind == bpmn.ReceiveTask || !n.Kind.IsActivity() && !n.AwaitsAll || v.reading[point{needsOne, fan{node: n}}]
		in = []phase{{a.acts(n, cfsm.Receive, messages), one}}
	}
	if messages := v.out[n]; len(messages) > 0 {
		out = []phase{{acts: a.acts(n, cfsm.Send, messages)}}
	}
	if first, open := v.reading[point{receivesFirst, fan{node: n}}]; open && !first {
		return out, in
	}
	return in, out
}

func (a *actor) acts(n *node, kind cfsm.Kind, messages []*message) []act {
	acts := make([]act, len(messages))
	for i, m := range messages {
		peer, open := m.to, m.openEnd
		if kind == cfsm.Receive {
			peer, open = m.from, m.openStart
		}
		if acts[i] = (act{kind: kind, message: m.interaction(), open: open, node: n}); open {
			acts[i].tie = acts[i].message
		} else {
			acts[i].tie = a.tie(peer)
		}
	}
	return acts
}

func (a *actor) decision(n *node, branch *link) act {
	d := ownDecision(n, branch)
	if shared, is := a.version.accords[n]; is {
		d.kind, d.message, d.tie = cfsm.Agree, cfsm.Interaction{From: a.Role, To: shared.peer.Role, Label: shared.question}, a.tie(shared.peer)
	}
	return d
}

// tie stands for the group of a partner. Only a pool that can have parallel branches needs to know it.
func (a *actor) tie(partner *pool) cfsm.Interaction {
	if a.partners == nil {
		a.partners = partition[*pool]{}
		if a.forks() {
			a.groupPartners()
		}
	}
	return cfsm.Interaction{From: a.partners.find(partner).Role}
}

func (a *actor) forks() bool {
	return slices.ContainsFunc(a.charts, func(c *chart) bool {
		return slices.ContainsFunc(c.all, func(n *node) bool {
			return n.Kind == bpmn.Parallel || len(a.version.out[n]) > 1 || len(a.version.in[n]) > 1
		})
	})
}

func (a *actor) groupPartners() {
	for _, m := range a.version.all {
		if m.from != a.pool && m.to != a.pool && !m.openStart && !m.openEnd {
			a.partners.union(m.from, m.to)
		}
	}
	for n, shared := range a.version.accords {
		if owner := a.version.owners[n.chart]; owner != a.pool && shared.peer != a.pool {
			a.partners.union(owner, shared.peer)
		}
	}
}

func (a *actor) toMachine() {
	states := make([]cfsm.State, a.graph.Len())
	for s, edges := range a.graph.Edges {
		states[s] = cfsm.State{Rest: a.graph.Final[s], Cut: s == a.graph.Cut, Out: make([]cfsm.Transition, len(edges))}
		for _, p := range a.graph.Markings[s] {
			if n := a.net.stands[p]; n != nil {
				states[s].At = appendNew(states[s].At, n.origin)
			}
		}
		for i, e := range edges {
			states[s].Out[i] = a.net.acts[a.net.Moves[e.Label].Tag].transition(e.To)
		}
	}
	a.machine = &cfsm.Machine{Role: a.Role, States: states}
	alternatives, _ := starts(a.chart.top)
	// State 0 is the pool before its start only if no silent start has been made at once.
	if len(alternatives) == 0 || !slices.Equal(a.graph.Markings[0], game.Marking{a.net.start}) {
		return
	}
	for _, n := range alternatives {
		states[0].At = append(states[0].At, n.origin)
	}
	a.passive = !slices.ContainsFunc(states[0].Out, func(t cfsm.Transition) bool { return t.Kind != cfsm.Receive })
	if a.passive && !slices.ContainsFunc(states[0].Out, func(t cfsm.Transition) bool { return t.Open }) {
		states[0].Rest = true
	}
}

func (a act) transition(to int) cfsm.Transition {
	t := cfsm.Transition{Kind: a.kind, Peer: a.message.To, Label: a.message.Label, Open: a.open, To: to, Answer: a.answer, Bracket: a.bracket}
	if a.node != nil {
		t.Origin = a.node.origin
	}
	switch a.kind {
	case cfsm.Receive:
		t.Peer = a.message.From
	case cfsm.Agree:
		t.Answer = Key(a.answer)
	default:
	}
	return t
}

// restart leads the end of each pool that only messages start back to its start, if a second start can arrive.
func (v *version) restart() {
	byRole := map[cfsm.Role]*actor{}
	var waiting []*actor
	for _, a := range v.actors {
		if byRole[a.Role] = a; a.passive && a.machine.States[0].Rest {
			waiting = append(waiting, a)
		}
	}
	for changed := true; changed; {
		before := len(waiting)
		waiting = slices.DeleteFunc(waiting, func(a *actor) bool {
			if a.starts(byRole) < 2 {
				return false
			}
			for _, state := range a.machine.States {
				for i, t := range state.Out {
					if a.graph.Final[t.To] {
						state.Out[i].To = 0
					}
				}
			}
			return true
		})
		changed = len(waiting) < before
	}
}

// starts is at least the number of start messages that can reach the pool, or else 2.
func (a *actor) starts(byRole map[cfsm.Role]*actor) (total int) {
	labels := map[cfsm.Role][]cfsm.Label{}
	for _, t := range a.machine.States[0].Out {
		labels[t.Peer] = append(labels[t.Peer], t.Label)
	}
	for role, awaited := range labels {
		states := byRole[role].machine.States
		// most is 1 more than the start messages sent on the way to a state.
		most := make([]int, len(states))
		most[0] = 1
		for todo := []int{0}; len(todo) > 0; todo = todo[1:] {
			for _, t := range states[todo[0]].Out {
				count := most[todo[0]]
				if t.Kind == cfsm.Send && t.Peer == a.Role && slices.Contains(awaited, t.Label) {
					count = min(count+1, 3)
				}
				if count > most[t.To] {
					most[t.To], todo = count, append(todo, t.To)
				}
			}
		}
		total += slices.Max(most) - 1
	}
	return total
}
