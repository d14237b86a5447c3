package game

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// Graph is the reachable markings. Its labels index the net's Moves, and its final state is the empty marking.
type Graph struct {
	lts.Automaton
	Markings []Marking
	// Cut is the state that stands for all markings with more than Bound tokens on a place, or -1. Overflow is such
	// a place.
	Cut, Bound int
	Overflow   Place
	// Blocked marks the states in which a token on a Joining place waits for good.
	Blocked []bool
	// Unused lists the Joining places that get tokens, and from which no move ever takes one.
	Unused []Place
	// Doubled lists the Watched places that can hold two tokens.
	Doubled []Place
}

const noCut = -1

func (g *Graph) addMarking(m Marking, final bool) int {
	g.Markings = append(g.Markings, m)
	g.Blocked = append(g.Blocked, false)
	return g.AddState(final)
}

// contract leads edges past the states whose moves are all silent and all come to the same, and drops those states.
// The result takes over the edges of g.
func contract(g *Graph, moves []Move) *Graph {
	onward := make(forwarding, g.Len())
	for s := range onward {
		onward[s] = s
	}
	// Successors mostly have higher numbers, so going backwards contracts a chain in one pass. The start stays.
	for s := g.Len() - 1; s > 0; s-- {
		// A state in which a token is blocked must not give way to one that does not show it.
		if next := onward.soleSuccessor(s, g.Edges[s], moves); g.Blocked[next] || !g.Blocked[s] {
			onward[s] = next
		}
	}
	kept := &Graph{Cut: noCut, Bound: g.Bound, Overflow: g.Overflow, Doubled: g.Doubled, Unused: g.Unused}
	number := make([]int, g.Len())
	for s := range g.Edges {
		if onward.resolve(s) == s {
			number[s] = kept.addMarking(g.Markings[s], g.Final[s])
			kept.Edges[number[s]] = g.Edges[s]
			kept.Blocked[number[s]] = g.Blocked[s]
		}
	}
	for _, edges := range kept.Edges {
		for i, e := range edges {
			edges[i].To = number[onward.resolve(e.To)]
		}
	}
	if g.Cut != noCut {
		kept.Cut = number[g.Cut]
	}
	return kept
}

// forwarding maps each state to one that stands in for it, or to itself.
type forwarding []int

func (f forwarding) resolve(s int) int {
	for f[s] != s {
		f[s] = f[f[s]]
		s = f[s]
	}
	return s
}

// soleSuccessor is the one other state that the edges of s lead to, if all are silent and none is kept.
// Otherwise it is s.
func (f forwarding) soleSuccessor(s int, edges []lts.Edge, moves []Move) int {
	sole := s
	for _, e := range edges {
		switch next := f.resolve(e.To); {
		case moves[e.Label].Visible, moves[e.Label].Kept:
			return s
		case next == s, next == sole:
		case sole == s:
			sole = next
		default:
			return s
		}
	}
	return sole
}
