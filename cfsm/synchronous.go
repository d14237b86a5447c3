package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// exchange is one synchronous step: a machine's own move and, if that is a send, the receive that meets it.
type exchange struct {
	actor, receiver int       // receiver is -1 if there is none
	move, receive   lts.Label // actions; move may be stop, and receive is Tau if there is none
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
	views     []*lts.Automaton
	exchanges []exchange
	// partial says that runs were left out in which alerts pile up.
	partial bool
}

func (y *synchronous) localState(state, machine int) int { return int(y.store.at(state)[machine]) }

// synchronise builds p.synchronous, unless it is there.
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
	var exact *guide
	var err error
	if p.hasSignals() {
		if exact, err = p.guide(budget); err != nil {
			return err
		}
	}
	p.synchronous, err = p.product(budget, views, exact)
	return err
}

// synchronousRun spells out a path of the synchronous graph as sends and receives.
func (p *part) synchronousRun(path []lts.Label) []Step {
	var run []Step
	state := 0
	for _, label := range path {
		e := p.synchronous.exchanges[label]
		if e.move != stop && !p.idles(e.move) {
			run = append(run, p.stepAt(state, e.actor, e.move))
			if e.receiver >= 0 {
				run = append(run, p.stepAt(state, e.receiver, e.receive))
			}
		}
		state = p.synchronous.Next(state, label)
	}
	return run
}

// stepAt finds the transition behind a machine's action in a state of the synchronous graph.
func (p *part) stepAt(state, machine int, action lts.Label) Step {
	local := p.synchronous.localState(state, machine)
	return Step{Machine: p.machines[machine], Transition: p.deterministic[machine].transition(local, action)}
}

// shown is the label of an action in a conversation: its message, or Tau.
func (g *group) shown(id lts.Label) lts.Label {
	if id == stop {
		return lts.Tau
	}
	// A message is shown where it is sent. An open receive has no send, so it is shown itself.
	a := &g.actions[id]
	if a.kind.carriesMessage() && !a.awaits() {
		return a.message
	}
	return lts.Tau
}

// messages relabels runs of the graph with what a conversation shows.
func (y *synchronous) messages(g *group, runs *lts.Automaton) *lts.Automaton {
	return runs.Relabel(func(l lts.Label) lts.Label { return g.shown(y.exchanges[l].move) })
}

// messages relabels runs of the graph with what a conversation shows.
func (x *graph) messages(runs *lts.Automaton) *lts.Automaton {
	return runs.Relabel(func(l lts.Label) lts.Label { return x.shown(x.steps[l].id) })
}
