package game

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// literal is a test of one thread's tokens.
type literal struct {
	thread int
	holds  func(Marking) bool
}

// clause holds if one of its literals does.
type clause []literal

// cube marks the allowed states of some threads. It holds where each of them is in one.
type cube map[int][]bool

func (l literal) not() literal {
	return literal{l.thread, func(m Marking) bool { return !l.holds(m) }}
}

func (c *cutter) marked(p Place) literal {
	return literal{c.threadOf[p], func(m Marking) bool { return m.has(p) }}
}

func (c *cutter) anyMarked(places []Place) (some clause) {
	for _, p := range places {
		some = append(some, c.marked(p))
	}
	return some
}

// needs lists what must hold for a move to be enabled, but for AnyOf and the rule of an inclusive join.
func (c *cutter) needs(m *Move) (all []literal) {
	threads := slices.Clone(c.within[m.Empty])
	for _, p := range slices.Concat(m.inputs(), m.Absent) {
		threads = collect.AppendNew(threads, c.threadOf[p])
	}
	for _, t := range threads {
		share := c.share(m, t)
		all = append(all, literal{t, func(tokens Marking) bool { return c.enables(tokens, &share) }})
	}
	return all
}

// guard lists what must hold for a move to be made.
func (c *cutter) guard(i int) (clauses []clause) {
	m := &c.Moves[i]
	if m.Inclusive {
		clauses = c.joinRule(m.In)
	} else {
		for _, need := range c.needs(m) {
			clauses = append(clauses, clause{need})
		}
	}
	if len(m.AnyOf) > 0 {
		clauses = append(clauses, c.anyMarked(m.AnyOf))
	}
	for _, urgent := range c.urgentRivals(i) {
		var disabled clause
		for _, need := range c.needs(&c.Moves[urgent]) {
			disabled = append(disabled, need.not())
		}
		clauses = append(clauses, disabled)
	}
	return clauses
}

// joinRule is [rules.enablesJoin] in clauses: some input is filled, and so is one of those that each token can reach.
func (c *cutter) joinRule(inputs []Place) (clauses []clause) {
	reaches := map[Place][]Place{}
	for _, input := range inputs {
		for p := range c.upstream[input] {
			reaches[p] = append(reaches[p], input)
		}
	}
	for _, p := range slices.Sorted(maps.Keys(reaches)) {
		if len(reaches[p]) == len(inputs) {
			continue
		}
		// A clause over two threads doubles the cubes. So a token is taken never to be followed by another, until a
		// search has shown that it is.
		followed := collect.Filter(reaches[p], func(input Place) bool {
			pair := [2]Place{p, input}
			if c.threadOf[p] == c.threadOf[input] || c.coexist[pair] {
				return true
			}
			c.takenApart = append(c.takenApart, pair)
			return false
		})
		clauses = append(clauses, append(c.anyMarked(followed), c.marked(p).not()))
	}
	return append(clauses, c.anyMarked(inputs))
}

// urgentRivals lists the urgent moves that a move must wait for: those that it does not commute with, and those that
// lead to them. Any other may as well be made after it.
func (c *cutter) urgentRivals(i int) (rivals []int) {
	m := &c.Moves[i]
	for _, u := range c.urgent {
		// Of two urgent moves, the one with the lower place is made first.
		goesFirst := m.Pace != Urgent || c.Moves[u].In[0] < m.In[0]
		sameThread := len(c.changed[u]) == 1 && slices.Equal(c.changed[u], c.changed[i])
		if goesFirst && (sameThread || c.notices(m, &c.Moves[u])) {
			rivals = append(rivals, u)
		}
	}
	for at := 0; at < len(rivals) && m.Pace != Urgent; at++ {
		for _, u := range c.urgent {
			if c.leadsTo(&c.Moves[u], &c.Moves[rivals[at]]) {
				rivals = collect.AppendNew(rivals, u)
			}
		}
	}
	return rivals
}

func overlap(x, y []Place) bool {
	return slices.ContainsFunc(x, func(p Place) bool { return slices.Contains(y, p) })
}

func (c *cutter) anyInside(places []Place, s Scope) bool {
	return s != 0 && slices.ContainsFunc(places, func(p Place) bool { return c.Inside(p, s) })
}

// notices tells whether it matters to a move that an urgent one is made before it.
func (c *cutter) notices(m, urgent *Move) bool {
	changed := slices.Concat(urgent.In, urgent.Out)
	idle := collect.Filter(m.inputs(), func(p Place) bool { return c.idle[p] })
	upstream := func(input Place) bool {
		return slices.ContainsFunc(changed, func(p Place) bool { return c.upstream[input][p] })
	}
	return overlap(m.inputs(), urgent.In) || overlap(m.AnyOf, urgent.In) || overlap(m.Absent, changed) ||
		overlap(m.Out, urgent.Absent) || c.anyInside(changed, m.Clear) || c.anyInside(idle, urgent.Clear) ||
		m.Inclusive && slices.ContainsFunc(m.In, upstream)
}

// leadsTo tells whether one move can enable another.
func (c *cutter) leadsTo(first, second *Move) bool {
	return overlap(first.Out, second.In) || overlap(first.In, second.Absent) || c.anyInside(first.In, second.Empty)
}

// narrow keeps in a cube the states in which a literal holds, and tells whether any is left.
func (c *cutter) narrow(all cube, l literal) bool {
	markings := c.threads[l.thread].markings
	allowed := make([]bool, len(markings))
	before, known := all[l.thread]
	for s, m := range markings {
		allowed[s] = (!known || before[s]) && !c.overfills(c.threads[l.thread], m) && l.holds(m)
	}
	all[l.thread] = allowed
	return slices.Contains(allowed, true)
}

// byThread unites the literals of each thread, and puts them in the order of the threads. That is the likely order of
// the variables, in which the cubes of a clause share most.
func (cl clause) byThread() (united clause) {
	for _, l := range cl {
		at := slices.IndexFunc(united, func(other literal) bool { return other.thread == l.thread })
		if at < 0 {
			united = append(united, l)
			continue
		}
		earlier := united[at].holds
		united[at].holds = func(m Marking) bool { return earlier(m) || l.holds(m) }
	}
	slices.SortFunc(united, func(x, y literal) int { return x.thread - y.thread })
	return united
}

// split returns disjoint cubes that together hold where a cube and a clause do. It uses the cube up.
func (c *cutter) split(all cube, cl clause) (cubes []cube) {
	for _, l := range cl {
		if !c.narrow(cube{l.thread: c.allowed(all, l.thread)}, l.not()) {
			return []cube{all} // it holds already
		}
	}
	for at, l := range cl {
		if at == len(cl)-1 {
			if c.narrow(all, l) {
				cubes = append(cubes, all)
			}
			break
		}
		if first := maps.Clone(all); c.narrow(first, l) {
			cubes = append(cubes, first)
			c.narrow(all, l.not())
		}
	}
	return cubes
}

func (c *cutter) allowed(all cube, thread int) []bool {
	if allowed, known := all[thread]; known {
		return allowed
	}
	return slices.Repeat([]bool{true}, len(c.threads[thread].markings))
}

// cubesPerThread bounds the joint moves that stand for one move. A clause over all threads makes one for each.
const cubesPerThread = 8

// jointMoves returns a joint move for each way in which the guard of a move can hold.
func (c *cutter) jointMoves(budget lts.Budget, i int) (moves []lts.Move, err error) {
	if len(c.changed[i]) == 0 {
		return nil, nil
	}
	clauses := c.guard(i)
	for at, cl := range clauses {
		clauses[at] = cl.byThread()
	}
	slices.SortStableFunc(clauses, func(x, y clause) int { return len(x) - len(y) })
	cubes := []cube{{}}
	for _, cl := range clauses {
		var next []cube
		for _, all := range cubes {
			next = append(next, c.split(all, cl)...)
		}
		cubes = next
		if err := budget.AtMost(cubesPerThread * len(c.threads)).Check(len(cubes)); err != nil {
			return nil, err
		}
	}
	for _, all := range cubes {
		if steps := c.stepsWithin(all, i); steps != nil {
			moves = append(moves, lts.Move{Label: lts.Label(i), Steps: append(steps, c.tests(all, c.changed[i])...)})
		}
	}
	return moves, nil
}

// stepsWithin lists the steps of a move that start in a cube. It is nil if some thread has none.
func (c *cutter) stepsWithin(all cube, i int) (steps []lts.Step) {
	for _, t := range c.changed[i] {
		before := len(steps)
		for _, step := range c.threads[t].steps[i] {
			if allowed, known := all[t]; !known || allowed[step.From] {
				steps = append(steps, step)
			}
		}
		if len(steps) == before {
			return nil
		}
	}
	return steps
}

// tests lists a step that stays for each allowed state of a cube, but for some threads.
func (c *cutter) tests(all cube, except []int) (steps []lts.Step) {
	for _, t := range slices.Sorted(maps.Keys(all)) {
		if slices.Contains(except, t) {
			continue
		}
		for s, allowed := range all[t] {
			if allowed {
				steps = append(steps, lts.Step{Component: t, From: s, To: s})
			}
		}
	}
	return steps
}
