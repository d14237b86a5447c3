package replay

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

const (
	// maxStates takes a few milliseconds to reach.
	maxStates = 500
	// maxTokens gives up at once on a wide block, whose interleavings cannot fit.
	maxTokens = 8
	// maxNets does so for many pools, whose silent moves interleave.
	maxNets = 8
)

// graph multiplies the nets out. It returns nil if that is too large.
func (t *troupe) graph() *lts.Automaton {
	g := &lts.Automaton{}
	var states [][]marking
	number := map[string]int{}
	var key []byte
	stateOf := func(markings []marking) int {
		key = key[:0]
		for _, m := range markings {
			key = m.appendKey(key)
		}
		state, known := number[string(key)]
		if !known {
			state = g.AddState(t.isFinal(markings))
			number[string(key)] = state
			states = append(states, markings)
		}
		return state
	}
	stateOf(t.start())
	for state := 0; state < len(states); state++ {
		markings := states[state]
		for at, n := range t.nets {
			if len(states) > maxStates || len(markings[at]) > maxTokens {
				return nil
			}
			for _, i := range n.enabled(markings[at]) {
				for _, partner := range t.partners(markings, step{at, i}) {
					g.AddEdge(state, n.moves[i].label, stateOf(t.after(markings, step{at, i}, partner)))
				}
			}
		}
	}
	return g
}

func (t *troupe) after(markings []marking, steps ...step) []marking {
	next := slices.Clone(markings)
	for _, s := range steps {
		if s != noStep {
			next[s.net] = t.nets[s.net].advance(next[s.net], s.move, func(int) {})
		}
	}
	return next
}

// endingInSilence lets a run end where it can go on for ever without a message.
func endingInSilence(g *lts.Automaton) *lts.Automaton {
	silent := &lts.Automaton{Edges: make([][]lts.Edge, g.Len()), Final: g.Final}
	for s, edges := range g.Edges {
		silent.Edges[s] = slices.DeleteFunc(slices.Clone(edges), func(e lts.Edge) bool { return e.Label != lts.Tau })
	}
	final := silent.OnCycle()
	for s := range final {
		final[s] = final[s] || g.Final[s]
	}
	return &lts.Automaton{Edges: g.Edges, Final: final}
}

// excess returns a run that only the first automaton has, or nil.
func excess(budget lts.Budget, a, b *lts.Automaton) (*run, error) {
	if a.Len() == 0 {
		return nil, nil
	}
	a, err := a.Minimal(budget)
	if err != nil {
		return nil, err
	}
	if b, err = b.Minimal(budget); err != nil {
		return nil, err
	}
	d, err := lts.Compare(budget, lts.Flat(a), lts.Flat(b), lts.Included)
	switch {
	case d == nil:
		return nil, err
	case d.Next == lts.Tau:
		return &run{labels: d.Run, complete: true}, nil
	}
	return &run{labels: append(d.Run, d.Next)}, nil
}
