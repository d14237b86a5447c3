package changes

import (
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// sameThreads proves that two machines with threads are one, up to the numbering of their threads, states and moves.
// That spares multiplying out a wide pool which has not changed.
//
// Each thread, state, move and step is a vertex of a graph. Vertices are coloured by what they are, and then again and
// again by their neighbours' colours, until that tells no more of them apart. If all colours then differ and both
// graphs have the same, the colours are an isomorphism.
func sameThreads(budget lts.Budget, machines [2]*cfsm.Machine, table *actions) bool {
	seed := maphash.MakeSeed()
	var colours [2][]uint64
	for side, m := range machines {
		if m.Threads == nil {
			return false
		}
		g := graphOfThreads(seed, m, table)
		if !g.refine(budget) {
			return false
		}
		colours[side] = slices.Sorted(slices.Values(g.colours))
	}
	return slices.Equal(colours[Old], colours[New])
}

type colouredGraph struct {
	seed    maphash.Seed
	colours []uint64
	links   []link
}

// link joins two vertices. Its sort says what the second is to the first.
type link struct {
	from, to int
	sort     string
}

func (g *colouredGraph) add(what ...any) int {
	g.colours = append(g.colours, maphash.String(g.seed, fmt.Sprintln(what...)))
	return len(g.colours) - 1
}

func graphOfThreads(seed maphash.Seed, m *cfsm.Machine, table *actions) *colouredGraph {
	g := &colouredGraph{seed: seed}
	vertices := make([][]int, len(m.Threads.States))
	for i, states := range m.Threads.States {
		thread := g.add("thread")
		for s, state := range states {
			vertices[i] = append(vertices[i], g.add("state", s == 0, state.Rest, len(state.Joins)))
			g.links = append(g.links, link{thread, vertices[i][s], "state"})
		}
	}
	for i, move := range m.Threads.Moves {
		vertex := g.add("move", table.label(m, &m.Threads.Moves[i].Transition), move.Occasion)
		for _, s := range move.Steps {
			step := g.add("step")
			states := vertices[s.Component]
			g.links = append(g.links,
				link{vertex, step, "step"}, link{step, states[s.From], "from"}, link{step, states[s.To], "to"})
		}
	}
	return g
}

// refine tells whether all vertices come to differ. It goes on for one round after that, so that the colours hold
// every link.
func (g *colouredGraph) refine(budget lts.Budget) bool {
	type view struct {
		colour   uint64
		sort     string
		backward bool
	}
	for classes := 0; budget.Check(0) == nil; {
		next := make([]uint64, len(g.colours))
		for v, colour := range g.colours {
			next[v] = maphash.Comparable(g.seed, view{colour: colour})
		}
		for _, l := range g.links {
			next[l.from] += maphash.Comparable(g.seed, view{g.colours[l.to], l.sort, false})
			next[l.to] += maphash.Comparable(g.seed, view{g.colours[l.from], l.sort, true})
		}
		g.colours = next
		count := len(slices.Compact(slices.Sorted(slices.Values(next))))
		if count <= classes {
			return count == len(next)
		}
		classes = count
	}
	return false
}
