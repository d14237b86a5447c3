package changes

import (
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// sameThreads proves that two machines with threads are one, up to inner steps and the numbering of their threads,
// states and moves. That spares multiplying out a wide pool which has not changed.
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
		if g == nil || !g.refine(budget) {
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

// spot is a state of a thread.
type spot struct{ thread, state int }

// graphOfThreads leaves the inner steps out. It is nil if some of those lead in a circle.
func graphOfThreads(seed maphash.Seed, m *cfsm.Machine, table *actions) *colouredGraph {
	g := &colouredGraph{seed: seed}
	passed := innerSteps(m.Threads)
	landing := func(at spot) spot {
		for range len(passed) {
			next, isPassed := passed[at]
			if !isPassed {
				break
			}
			at = next
		}
		return at
	}
	vertices := map[spot]int{}
	for i, states := range m.Threads.States {
		thread := g.add("thread")
		start := landing(spot{i, 0})
		for s, state := range states {
			at := spot{i, s}
			if _, isPassed := passed[landing(at)]; isPassed {
				return nil
			}
			if landing(at) == at {
				vertices[at] = g.add("state", at == start, state.Rest, len(state.Joins))
				g.links = append(g.links, link{thread, vertices[at], "state"})
			}
		}
	}
	for i, move := range m.Threads.Moves {
		if _, isInner := passed[spot{move.Steps[0].Component, move.Steps[0].From}]; isInner {
			continue
		}
		vertex := g.add("move", table.label(m, &m.Threads.Moves[i].Transition), move.Occasion)
		for _, s := range move.Steps {
			step := g.add("step")
			from, to := vertices[spot{s.Component, s.From}], vertices[landing(spot{s.Component, s.To})]
			g.links = append(g.links, link{vertex, step, "step"}, link{step, from, "from"}, link{step, to, "to"})
		}
	}
	return g
}

// innerSteps gives the next state for each that a thread only passes: nothing happens there but one silent step, for
// which the thread waits for nothing and nobody.
func innerSteps(threads *cfsm.Threads) map[spot]spot {
	uses := map[spot]int{}
	for _, move := range threads.Moves {
		for _, s := range move.Steps {
			uses[spot{s.Component, s.From}]++
		}
	}
	passed := map[spot]spot{}
	for _, move := range threads.Moves {
		s := move.Steps[0]
		from, state := spot{s.Component, s.From}, threads.States[s.Component][s.From]
		isPlain := move.Kind == cfsm.Silent && move.Occasion == cfsm.Prompt && len(move.Steps) == 1
		if isPlain && uses[from] == 1 && !state.Rest && len(state.Joins) == 0 {
			passed[from] = spot{s.Component, s.To}
		}
	}
	return passed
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
