package petri

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// edgeID names an edge of a deterministic automaton.
type edgeID struct {
	from  int
	label lts.Label
}

// zone is a set of edges that diamonds connect: the stretch of an automaton in which some steps are concurrent.
type zone map[edgeID]bool

// covers tells whether the zone has all edges of its automaton.
func (z zone) covers(a *lts.Automaton) bool {
	total := 0
	for _, edges := range a.Edges {
		total += len(edges)
	}
	return len(z) == total
}

// firstZone returns the zone of the earliest diamond, or nil. Two loops on one state are a repeated choice, not a
// diamond.
//
// A macro may come before or after another step without being concurrent with it: that would let the step come in
// its middle. Such a diamond is no zone, and macroCommutes says that there is one.
func (s *synthesiser) firstZone(a *lts.Automaton) (first zone, macroCommutes bool) {
	connected := unionFind[edgeID]{}
	var earliest edgeID
	for state, edges := range a.Edges {
		for i, x := range edges {
			if err := s.budget.Check(0); err != nil {
				s.err = err
				return nil, false
			}
			for _, y := range edges[:i] {
				if !commute(a, x, y) {
					continue
				}
				if s.isMacro(x.Label) || s.isMacro(y.Label) {
					macroCommutes = true
					continue
				}
				if x.To == y.To {
					continue
				}
				side := edgeID{state, x.Label}
				if len(connected) == 0 {
					earliest = side
				}
				connected.join(edgeID{state, y.Label}, side)
				connected.join(edgeID{x.To, y.Label}, side)
				connected.join(edgeID{y.To, x.Label}, side)
			}
		}
	}
	if len(connected) == 0 {
		return nil, macroCommutes
	}
	first = zone{}
	for edge := range connected {
		if connected.find(edge) == connected.find(earliest) {
			first[edge] = true
		}
	}
	return first, macroCommutes
}

// contracted replaces the zone by one step for each group of exits that the same states offer, and solves what is
// left. With M for "a and b in either order", "a b c + b a c + d" becomes "M c + d".
func (s *synthesiser) contracted(a *lts.Automaton, z zone) *Net {
	c := &contraction{synthesiser: s, automaton: a, zone: z}
	outer, _ := explore(0, c.describe)
	f := newFragment()
	f.step(entry, s.solve(outer), exit)
	return f
}

// contraction is an automaton with a zone taken out. An exit is an option of a state that is not in the zone.
//
// Two kinds of state alternate. From a state of the automaton, a step through the zone leads to a group of exits;
// from there, each exit leads to a state of the automaton. Group i has the number automaton.Len()+i.
type contraction struct {
	*synthesiser
	automaton *lts.Automaton
	zone      zone
	groups    [][]lts.Edge
}

func (c *contraction) describe(state int) (edges []lts.Edge, final bool) {
	if state < c.automaton.Len() {
		return c.stepsThroughZone(state), false
	}
	for _, e := range c.groups[state-c.automaton.Len()] {
		if e.To == noState {
			final = true
		} else {
			edges = append(edges, e)
		}
	}
	return edges, final
}

// optionsOf lists those options of a state that are in the zone, or those that are not.
func (c *contraction) optionsOf(state int, inZone bool) []lts.Edge {
	return slices.DeleteFunc(slices.Clone(options(c.automaton, state)), func(e lts.Edge) bool {
		return c.zone[edgeID{state, e.Label}] != inZone
	})
}

// stepsThroughZone returns a step for each group of exits that the zone leads to from a state, and one for the runs
// that never come to an exit.
func (c *contraction) stepsThroughZone(start int) (steps []lts.Edge) {
	inner, states := explore(start, func(state int) ([]lts.Edge, bool) { return c.optionsOf(state, true), false })
	var exits []lts.Edge
	offeredAt := map[lts.Edge][]int{} // states of inner
	hasExit := make([]bool, inner.Len())
	for i, state := range states {
		for _, e := range c.optionsOf(state, false) {
			if offeredAt[e] == nil {
				exits = append(exits, e)
			}
			offeredAt[e] = append(offeredAt[e], i)
			hasExit[i] = true
		}
	}
	groupOf := map[string]int{}
	for _, e := range exits {
		key := fmt.Sprint(offeredAt[e])
		group, known := groupOf[key]
		if !known {
			group = len(c.groups)
			groupOf[key] = group
			steps = append(steps, c.stepToNewGroup(runsTo(inner, offeredAt[e])))
		}
		c.groups[group] = append(c.groups[group], e)
	}
	trapped := make([]bool, inner.Len())
	for i, escapes := range inner.CanReach(hasExit) {
		trapped[i] = !escapes
	}
	if slices.Contains(trapped, true) {
		steps = append(steps, c.stepToNewGroup(inner.Restrict(inner.CanReach(trapped))))
	}
	return steps
}

// stepToNewGroup adds an empty group, and returns a step to it that stands for the runs.
func (c *contraction) stepToNewGroup(runs *lts.Automaton) lts.Edge {
	step := lts.Edge{Label: lts.Tau, To: c.automaton.Len() + len(c.groups)}
	if len(runs.Edges[0]) > 0 {
		step.Label = c.solve(runs)
	}
	c.groups = append(c.groups, nil)
	return step
}

// runsTo keeps the runs that lead to one of the states, and makes them complete there.
func runsTo(a *lts.Automaton, states []int) *lts.Automaton {
	ending := &lts.Automaton{Edges: a.Edges, Final: make([]bool, a.Len())}
	for _, state := range states {
		ending.Final[state] = true
	}
	return ending.Completing()
}
