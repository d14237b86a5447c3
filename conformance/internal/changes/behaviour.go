package changes

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// Two versions of a pool are alike if they have the same runs of actions, and after each run can come to a halt in the
// same ways. A halt is a state, or a loop of silent steps, that the pool cannot leave by itself. What counts of it is
// what the pool then offers: the messages and signals that it waits for, and whether it may rest. So inner steps do
// not count, nor when a pool decides what it will send. An exclusive gateway in the place of an event-based one does,
// since it halts with a smaller offer, and so does a time-out that leads away from a receipt.

// action is what others can notice of a transition, in the common names.
type action struct {
	kind     cfsm.Kind
	message  cfsm.Interaction
	answer   string
	instance int
}

// The labels that stand for no transition's action. The first three are offers.
const (
	rests lts.Label = iota
	// spins is offered by a loop that waits for nothing, and isFree by a halt in which no join is blocked.
	spins
	isFree
	// waits is a time-out in a pool that catches signals, which it can miss meanwhile.
	waits
	// overflows leads beyond the bound on tokens.
	overflows
	firstAction
)

// actions numbers the actions of the machines that are compared.
type actions struct {
	all    []action
	labels map[action]lts.Label
}

func newActions() *actions {
	return &actions{all: make([]action, firstAction), labels: map[action]lts.Label{}}
}

func (table *actions) label(m *cfsm.Machine, t *cfsm.Transition) lts.Label {
	a := action{kind: t.Kind, message: cfsm.Interaction{Label: t.Label}, instance: t.Instance}
	switch t.Kind {
	case cfsm.Send, cfsm.Receive:
		a.message = m.Interaction(t)
	case cfsm.Agree:
		a.answer = t.Answer
	case cfsm.Throw, cfsm.Catch:
	default:
		return lts.Tau
	}
	if _, known := table.labels[a]; !known {
		table.labels[a] = lts.Label(len(table.all))
		table.all = append(table.all, a)
	}
	return table.labels[a]
}

// behaviour is a machine as others see it.
type behaviour struct {
	// runs is deterministic. members gives the states of the machine for each of its states.
	runs    *lts.Automaton
	members [][]int
	// offers holds the sorted offer of each state of the machine that is in a halt, and nil for the others.
	offers [][]lts.Label
}

func behaviourOf(budget lts.Budget, m *cfsm.Machine, table *actions) (_ *behaviour, err error) {
	if m.Threads != nil {
		if m.Threads.Product == nil {
			return nil, lts.ErrLimit
		}
		if m, err = m.Threads.Product(budget.AtMost(plainStates)); err != nil {
			return nil, err
		}
	}
	catches := len(model.SignalsCaughtBy(m)) > 0
	graph := &lts.Automaton{}
	for from, state := range m.States {
		graph.AddState(false)
		for i, t := range state.Out {
			label := table.label(m, &state.Out[i])
			if label == lts.Tau && catches && t.Occasion == cfsm.Awaited {
				label = waits
			}
			graph.AddEdge(from, label, t.To)
		}
		if state.Cut {
			graph.AddEdge(from, overflows, from)
		}
	}
	b := &behaviour{offers: offersOf(m, graph)}
	b.runs, b.members, err = graph.Subsets(budget)
	return b, err
}

// offersOf finds the halts of a machine, whose graph has its transitions in their order.
func offersOf(m *cfsm.Machine, graph *lts.Automaton) [][]lts.Label {
	isOwn := func(t cfsm.Transition) bool {
		return t.Kind != cfsm.Receive && t.Kind != cfsm.Catch && t.Occasion != cfsm.Uncaused
	}
	silent := &lts.Automaton{}
	for from, state := range m.States {
		silent.AddState(false)
		for i, t := range state.Out {
			if isOwn(t) && graph.Edges[from][i].Label == lts.Tau {
				silent.AddEdge(from, lts.Tau, t.To)
			}
		}
	}
	component, count := silent.Components()
	offers := make([][]lts.Label, count)
	goesOn, blocked, loops := make([]bool, count), make([]bool, count), make([]bool, count)
	for from, state := range m.States {
		c := component[from]
		blocked[c] = blocked[c] || state.Blocked
		for i, t := range state.Out {
			switch label := graph.Edges[from][i].Label; {
			case isOwn(t) && label == lts.Tau && component[t.To] == c:
				loops[c] = true
			case isOwn(t):
				goesOn[c] = true
			case t.Occasion != cfsm.Uncaused:
				offers[c] = append(offers[c], label)
			}
		}
		if state.Rest {
			offers[c] = append(offers[c], rests)
		}
	}
	for c, offer := range offers {
		if loops[c] && len(offer) == 0 {
			offer = append(offer, spins)
		}
		if !blocked[c] {
			offer = append(offer, isFree)
		}
		slices.Sort(offer)
		offers[c] = append([]lts.Label{}, slices.Compact(offer)...)
	}
	byState := make([][]lts.Label, len(m.States))
	for s, c := range component {
		if !goesOn[c] {
			byState[s] = offers[c]
		}
	}
	return byState
}

// departure is where two versions of a pool part: after run, only the one on that side can take next or, if that is
// Tau, halt with so small an offer.
type departure struct {
	side  Side
	run   []lts.Label
	next  lts.Label
	offer []lts.Label
	// kept is what the other version still offers in some halt there.
	kept []lts.Label
}

// depart returns nil for behaviours that are alike.
func depart(budget lts.Budget, both [2]*behaviour) (*departure, error) {
	w := newWalk()
	for at := 0; at < len(w.pairs); at++ {
		if err := budget.Check(len(w.pairs)); err != nil {
			return nil, err
		}
		states := w.pairs[at]
		for _, differs := range []func([2]*behaviour, [2]int, Side) *departure{hasOwnAction, hasOwnHalt} {
			for _, side := range []Side{New, Old} {
				if d := differs(both, states, side); d != nil {
					d.run = w.run(at)
					return d, nil
				}
			}
		}
		for _, e := range both[Old].runs.Edges[states[Old]] {
			w.reach(at, e.Label, e.To, both[New].runs.Next(states[New], e.Label))
		}
	}
	return nil, nil
}

func hasOwnAction(both [2]*behaviour, states [2]int, side Side) *departure {
	for _, e := range both[side].runs.Edges[states[side]] {
		if both[side.other()].runs.Next(states[side.other()], e.Label) < 0 {
			return &departure{side: side, next: e.Label}
		}
	}
	return nil
}

// hasOwnHalt looks for a halt that the other version cannot match with one whose offer is the same or smaller.
func hasOwnHalt(both [2]*behaviour, states [2]int, side Side) *departure {
	others := both[side.other()].halts(states[side.other()])
	for _, offer := range both[side].halts(states[side]) {
		isBeyond := func(l lts.Label) bool { return !slices.Contains(offer, l) }
		if !slices.ContainsFunc(others, func(other []lts.Label) bool { return !slices.ContainsFunc(other, isBeyond) }) {
			kept := slices.DeleteFunc(slices.Concat(others...), func(l lts.Label) bool { return !isBeyond(l) })
			slices.Sort(kept)
			return &departure{side: side, next: lts.Tau, offer: offer, kept: slices.Compact(kept)}
		}
	}
	return nil
}

func (b *behaviour) halts(state int) (offers [][]lts.Label) {
	for _, member := range b.members[state] {
		if b.offers[member] != nil {
			offers = append(offers, b.offers[member])
		}
	}
	slices.SortFunc(offers, slices.Compare)
	return slices.CompactFunc(offers, slices.Equal)
}
