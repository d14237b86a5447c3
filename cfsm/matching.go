package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// checkMatching checks multiparty compatibility proper: after every synchronous run, each send of the machine can be
// received, and the machine can move or may rest.
func (c *checker) checkMatching(possible edgeSets) {
	for _, s := range c.paths.Order {
		local := c.localAt(s)
		if c.beforeCut[local] || c.catchesIn(s) {
			continue // what the machine does first is unknown, or needs no partner
		}
		moves := false
		for i, e := range c.Edges[local] {
			if c.action(e.Label).posts() && !possible.has(s, i) {
				c.report(MultipartyCompatibility, s, local, e.Label)
			}
			moves = moves || c.ownMove(e) || possible.has(s, i)
		}
		if !moves && !c.Final[local] {
			var awaited []lts.Label
			for _, e := range c.Edges[local] {
				awaited = append(awaited, e.Label)
			}
			c.report(MultipartyCompatibility, s, local, awaited...)
		}
	}
}

// catchesIn tells whether the machine can catch a signal in a state of the synchronous graph.
func (c *checker) catchesIn(state int) bool {
	return c.part.hasSignals() && slices.ContainsFunc(c.graph.Edges[state], func(e lts.Edge) bool {
		x := c.graph.exchanges[e.Label]
		return x.actor == c.index && c.action(x.move).kind == Catch
	})
}

// markBeforeCut marks the states of the synchronous graph in which some machine could go on into a Cut state.
func (p *part) markBeforeCut() []bool {
	marked := make([]bool, p.synchronous.Len())
	for _, d := range p.deterministic {
		if len(d.beforeCut) == 0 {
			continue
		}
		for s := range marked {
			marked[s] = marked[s] || d.beforeCut[p.synchronous.localState(s, d.index)]
		}
	}
	return marked
}

// eventuallyPossible finds which of its edges the machine can take after some exchanges among the others.
// It starts from the edges that it can take at once, and carries them backwards over the others' exchanges.
// Beyond a Cut state, any edge may be possible.
func (c *checker) eventuallyPossible() edgeSets {
	degree := 0
	for _, edges := range c.Edges {
		degree = max(degree, len(edges))
	}
	possible := newEdgeSets(c.graph.Len(), degree)
	var todo []int
	for s, edges := range c.graph.Edges {
		takesPart := c.nearCut[s]
		if c.nearCut[s] {
			for edge := range c.Edges[c.localAt(s)] {
				possible.add(s, edge)
			}
		}
		for _, e := range edges {
			if label := c.graph.exchanges[e.Label].of(c.index); label != lts.Tau {
				edge := slices.IndexFunc(c.Edges[c.localAt(s)], func(own lts.Edge) bool { return own.Label == label })
				possible.add(s, edge)
				takesPart = true
			}
		}
		if takesPart {
			todo = append(todo, s)
		}
	}
	for len(todo) > 0 {
		s := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, e := range c.into[s] {
			if c.graph.exchanges[e.Label].of(c.index) != lts.Tau {
				continue
			}
			if grew := possible.include(e.To, s); grew {
				todo = append(todo, e.To)
			}
		}
	}
	return possible
}

// edgeSets holds a bit set for each state of the synchronous graph. Bit i stands for the i-th edge of one machine's
// local state.
type edgeSets struct {
	words int // for each state
	bits  []uint64
}

const wordBits = 64

func newEdgeSets(states, edges int) edgeSets {
	words := edges/wordBits + 1
	return edgeSets{words: words, bits: make([]uint64, words*states)}
}

func (e edgeSets) at(state int) []uint64 { return e.bits[state*e.words : (state+1)*e.words] }

func (e edgeSets) has(state, edge int) bool {
	return e.at(state)[edge/wordBits]>>(edge%wordBits)&1 == 1
}

func (e edgeSets) add(state, edge int) { e.at(state)[edge/wordBits] |= 1 << (edge % wordBits) }

// include adds the set of another state to that of a state.
func (e edgeSets) include(state, other int) (grew bool) {
	set := e.at(state)
	for i, word := range e.at(other) {
		grew = grew || word&^set[i] != 0
		set[i] |= word
	}
	return grew
}
