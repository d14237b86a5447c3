package amend

import (
	"container/heap"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// search finds the cheapest route through a maze, by A*. A state is a junction and the heading in which it was reached.
// One search serves all routes of a sheet, since clearing its tables is much cheaper than making them.
type search struct {
	*maze
	goals []port
	costs []float64
	// previous holds the state before each, or for a first step the complement of the start's junction.
	previous []int32
	open     frontier
	// limit is the cost from which on a route is of no use.
	limit float64
}

func stateOf(junction int, h heading) int {
	state := junction*len(headings) + int(h.axis)
	if h.sign < 0 {
		state += len(axes)
	}
	return state
}

type visit struct {
	state int
	// outlook is the cost so far and the least that is still to come.
	cost, outlook float64
}

// frontier is a heap. Visits are added and read in place, so that none is boxed.
type frontier []visit

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].outlook < f[j].outlook }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(v any)        { *f = append(*f, v.(visit)) }
func (f *frontier) Pop() any          { *f = (*f)[:len(*f)-1]; return nil }

func (s *search) reset(m *maze, goals []port, limit float64) {
	states := len(m.tolls[horizontal]) * len(headings)
	s.maze, s.goals, s.limit, s.open = m, goals, limit, s.open[:0]
	s.costs, s.previous = slices.Grow(s.costs[:0], states)[:states], slices.Grow(s.previous[:0], states)[:states]
	for i := range s.costs {
		s.costs[i] = math.Inf(1)
	}
}

// run returns no route if none costs less than the limit.
func (s *search) run(stop *halt.Point, m *maze, starts, goals []port, limit float64) (route path, cost float64) {
	stop.Check()
	s.reset(m, goals, limit)
	finishes := make([]int, len(goals))
	for i, goal := range goals {
		finishes[i] = stateOf(m.junction(goal.at), goal.heading.reversed())
	}
	for _, start := range starts {
		junction := m.junction(start.at)
		s.advance(^junction, junction, start.heading, start.cost)
	}
	best := none
	for len(s.open) > 0 && s.open[0].outlook < s.limit {
		v := s.open[0]
		heap.Pop(&s.open)
		if v.cost > s.costs[v.state] {
			continue
		}
		for i, finish := range finishes {
			if finish == v.state && v.cost+goals[i].cost < s.limit {
				best, s.limit = v.state, v.cost+goals[i].cost
			}
		}
		junction, h := v.state/len(headings), headings[v.state%len(headings)]
		s.advance(v.state, junction, h, v.cost)
		s.advance(v.state, junction, heading{h.axis.other(), 1}, v.cost+bendCost)
		s.advance(v.state, junction, heading{h.axis.other(), -1}, v.cost+bendCost)
	}
	if best == none {
		return nil, math.Inf(1)
	}
	return s.routeTo(best), s.limit
}

func (s *search) advance(from, junction int, h heading, cost float64) {
	next, price, possible := s.step(junction, h)
	state := stateOf(next, h)
	if cost += price; !possible || cost >= s.costs[state] {
		return
	}
	s.costs[state], s.previous[state] = cost, int32(from)
	if outlook := cost + s.estimate(s.position(next), h); outlook < s.limit {
		s.open = append(s.open, visit{state, cost, outlook})
		heap.Fix(&s.open, len(s.open)-1)
	}
}

// estimate is what the rest of a route would cost on an empty page.
func (s *search) estimate(p point, h heading) float64 {
	least := math.Inf(1)
	for i := range s.goals {
		goal := &s.goals[i]
		way := goal.at.minus(p)
		cost := goal.cost + s.leastRate*(math.Abs(way[0])+math.Abs(way[1]))
		switch {
		case goal.heading.axis != h.axis:
			cost += bendCost
		case goal.heading == h || way[h.axis.other()] != 0:
			cost += 2 * bendCost
		}
		if cost < least {
			least = cost
		}
	}
	return least
}

func (s *search) routeTo(state int) (route path) {
	for ; state >= 0; state = int(s.previous[state]) {
		route = append(route, s.position(state/len(headings)))
	}
	route = append(route, s.position(^state))
	slices.Reverse(route)
	return route.straightened()
}
