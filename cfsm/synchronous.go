package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// exchange is one synchronous step: a machine's own move and, if that is a send, the receive that meets it.
type exchange struct {
	actor, receiver int // receiver is -1 if there is none
	move, receive   lts.Label
}

// of is the machine's action in the exchange, or Tau.
func (e exchange) of(machine int) lts.Label {
	switch machine {
	case e.actor:
		return e.move
	case e.receiver:
		return e.receive
	}
	return lts.Tau
}

// synchronous is the graph of the runs in which each message is received as it is sent. Labels index exchanges.
type synchronous struct {
	lts.Automaton
	store     *store
	exchanges []exchange
}

// maxLead is how many shared answers one machine may give before the other repeats one.
const maxLead = 16

func (p *part) synchronise(budget lts.Budget) error {
	if p.synchronous != nil {
		return nil
	}
	if err := p.determinise(budget); err != nil {
		return err
	}
	views := make([]*lts.Automaton, len(p.machines))
	for i, d := range p.deterministic {
		views[i] = d.Automaton
	}
	var err error
	p.synchronous, err = p.product(budget, views)
	return err
}

// product runs automata over the group's actions in step.
func (g *group) product(budget lts.Budget, views []*lts.Automaton) (*synchronous, error) {
	receiveOf, slot := map[lts.Label]lts.Label{}, map[int]int{}
	for id, a := range g.actions {
		if a.awaits() {
			receiveOf[a.message] = lts.Label(id)
		}
	}
	for i, c := range g.channels {
		if c.register {
			slot[i] = len(views) + len(slot)
		}
	}
	tails := g.tails(views)
	y, registers := &synchronous{store: newStore(len(views) + len(slot))}, newQueues()
	var exchanges interner[exchange]
	next := make(configuration, y.store.width)
	intern := func() int {
		n, fresh := y.store.intern(next)
		if fresh {
			complete := true
			for p, view := range views {
				complete = complete && view.Final[next[p]]
			}
			y.AddState(complete)
		}
		return n
	}
	lead := 0
	take := func(s, p int, e lts.Edge) {
		a := action{channel: -1}
		if e.Label != stop {
			a = g.actions[e.Label]
		}
		if a.awaits() {
			return
		}
		copy(next, y.store.at(s))
		next[p] = uint32(e.To)
		if a.kind == Agree {
			register, agrees := registers.agree(next[slot[a.channel]], a)
			if next[slot[a.channel]], lead = register, max(lead, len(registers.contents[register])); !agrees {
				return
			}
		}
		if !a.posts() {
			y.AddEdge(s, lts.Label(exchanges.of(exchange{p, -1, e.Label, lts.Tau})), intern())
			return
		}
		receive, awaited := receiveOf[a.message]
		for _, r := range views[a.peer].Edges[next[a.peer]] {
			if awaited && r.Label == receive {
				next[a.peer] = uint32(r.To)
				y.AddEdge(s, lts.Label(exchanges.of(exchange{p, a.peer, e.Label, receive})), intern())
			}
		}
	}
	intern()
	for s := 0; s < y.Len(); s++ {
		if err := budget.Check(y.store.weight()); err != nil {
			return nil, err
		}
		// Brackets come last, since they may have to wait for the other steps.
		for _, brackets := range []bool{false, true}[:1+min(len(tails), 1)] {
			for p, view := range views {
				for _, e := range view.Edges[y.store.at(s)[p]] {
					if h := tails[e.Label]; (h != nil) == brackets && !h.waits(y.store.at(s), y.Edges[s], exchanges.values) {
						take(s, p, e)
					}
				}
			}
		}
		if lead > maxLead {
			return nil, lts.ErrLimit
		}
	}
	y.exchanges = exchanges.values
	return y, nil
}

// shown is the label of an action in a conversation: its message, its bracket, or Tau.
func (g *group) shown(id lts.Label) lts.Label {
	if id == stop || g.actions[id].awaits() || g.actions[id].kind == Silent || g.actions[id].kind == Agree {
		return lts.Tau
	}
	return g.actions[id].message
}

// messages relabels the graph with what a conversation shows.
func (y *synchronous) messages(g *group) *lts.Automaton {
	return y.Relabel(func(l lts.Label) lts.Label { return g.shown(y.exchanges[l].move) })
}
