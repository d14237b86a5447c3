package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// productSearch builds a synchronous graph. Its configurations hold each machine's state, then each register,
// then the guide's state if there is a guide.
type productSearch struct {
	*group
	views []*lts.Automaton
	guide *guide
	out   *synchronous

	receiveOf    map[lts.Label]lts.Label // by message: the action that receives it
	registerSlot map[int]int             // by channel: its place in a configuration

	exchanges interner[exchange]
	registers *queues
	lead      int           // the most answers that a register has held
	next      configuration // where a successor is built
}

// product runs automata over the group's actions in step, one for each machine. The guide may be nil.
func (g *group) product(budget lts.Budget, views []*lts.Automaton, guide *guide) (*synchronous, error) {
	ps := newProductSearch(g, views, guide)
	ps.intern(ps.next) // all zeros: the initial configuration
	for s := 0; s < ps.out.Len(); s++ {
		if err := budget.Check(ps.out.store.weight()); err != nil {
			return nil, err
		}
		ps.expand(s)
		if ps.lead > g.limits.lead {
			return nil, lts.ErrLimit
		}
	}
	ps.out.exchanges = ps.exchanges.values
	return ps.out, nil
}

func newProductSearch(g *group, views []*lts.Automaton, guide *guide) *productSearch {
	ps := &productSearch{
		group:        g,
		views:        views,
		guide:        guide,
		receiveOf:    map[lts.Label]lts.Label{},
		registerSlot: map[int]int{},
		registers:    newQueues(),
	}
	for id, a := range g.actions {
		if a.awaits() {
			ps.receiveOf[a.message] = lts.Label(id)
		}
	}
	width := len(views)
	for i, c := range g.channels {
		if c.register {
			ps.registerSlot[i] = width
			width++
		}
	}
	if guide != nil {
		width++
	}
	ps.out = &synchronous{store: newStore(width), views: views, partial: guide != nil && guide.partial}
	ps.next = make(configuration, width)
	return ps
}

// intern returns the state of a configuration, and adds it if it is new.
func (ps *productSearch) intern(c configuration) int {
	n, fresh := ps.out.store.intern(c)
	if fresh {
		allRest := ps.guide == nil || ps.guide.Final[c[len(c)-1]]
		for p, view := range ps.views {
			allRest = allRest && view.Final[c[p]]
		}
		ps.out.AddState(allRest)
	}
	return n
}

// expand adds the edges of a state.
func (ps *productSearch) expand(state int) {
	for p, view := range ps.views {
		for _, e := range view.Edges[ps.out.localState(state, p)] {
			ps.take(state, p, e)
		}
	}
}

// take adds the exchanges that begin with an edge of machine p. A receive begins none: it goes with its send.
func (ps *productSearch) take(state, p int, e lts.Edge) {
	a := stopAction(p)
	if e.Label != stop {
		a = ps.actions[e.Label]
	}
	if a.awaits() {
		return
	}
	copy(ps.next, ps.out.store.at(state))
	ps.next[p] = uint32(e.To)
	if a.kind == Agree {
		slot := ps.registerSlot[a.channel]
		register, agrees := ps.registers.agree(ps.next[slot], a)
		if !agrees {
			return
		}
		ps.next[slot] = register
		ps.lead = max(ps.lead, len(ps.registers.contents[register]))
	}
	if !a.posts() {
		ps.addEdge(state, exchange{actor: p, move: e.Label, receiver: -1, receive: lts.Tau})
		return
	}
	receive, receivable := ps.receiveOf[a.message]
	if !receivable {
		return
	}
	for _, r := range ps.views[a.peer].Edges[ps.next[a.peer]] {
		if r.Label == receive {
			ps.next[a.peer] = uint32(r.To)
			ps.addEdge(state, exchange{actor: p, move: e.Label, receiver: a.peer, receive: receive})
		}
	}
}

// addEdge adds an exchange that leads to ps.next, unless the guide lacks it.
func (ps *productSearch) addEdge(state int, e exchange) {
	if ps.guide != nil {
		slot := len(ps.next) - 1
		after := ps.guide.after(int(ps.out.store.at(state)[slot]), e)
		if after < 0 {
			return
		}
		ps.next[slot] = uint32(after)
	}
	ps.out.AddEdge(state, lts.Label(ps.exchanges.of(e)), ps.intern(ps.next))
}
