package amend

import (
	"container/heap"
	"math"
	"slices"
	"sort"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// maze is a grid of tracks, with a cost for each step from one junction to the next. No step is forbidden, so even the
// most crowded drawing has a route.
type maze struct {
	tracks [2][]float64
	// tolls holds, for each axis and junction, what the step to the right or down costs beyond its length.
	tolls [2][]float64
}

// leastRate is the least that a pixel costs, after all gains.
const leastRate = 1 - guideRate - middleRate

func newMaze(window box, ports []port, middle point, tracks [2][]float64) *maze {
	// A usual drawing has fewer tracks than this. In a huge one, a long route has a coarser choice.
	const mostTracks = 150
	m := &maze{}
	for _, a := range axes {
		optional := slices.DeleteFunc(tracks[a], func(t float64) bool { return t < window.low[a] || t > window.high[a] })
		slices.Sort(optional)
		optional = slices.Compact(optional)
		all := []float64{middle[a]}
		for k := 0; k < len(optional); k += 1 + len(optional)/mostTracks {
			all = append(all, optional[k])
		}
		for _, p := range ports {
			all = append(all, p.at[a])
			if p.heading.axis == a {
				all = append(all, math.Round(p.at[a]+p.heading.sign*clearance))
			}
		}
		slices.Sort(all)
		m.tracks[a] = slices.Compact(all)
	}
	for _, a := range axes {
		m.tolls[a] = make([]float64, len(m.tracks[horizontal])*len(m.tracks[vertical]))
	}
	return m
}

// stride is how the number of a junction changes with a step along an axis.
func (m *maze) stride(a axis) int {
	if a == horizontal {
		return 1
	}
	return len(m.tracks[horizontal])
}

func (m *maze) track(junction int, a axis) int { return junction / m.stride(a) % len(m.tracks[a]) }

func (m *maze) position(junction int) point {
	return point{m.tracks[horizontal][m.track(junction, horizontal)], m.tracks[vertical][m.track(junction, vertical)]}
}

func (m *maze) junction(p point) (junction int) {
	for _, a := range axes {
		junction += m.stride(a) * sort.SearchFloat64s(m.tracks[a], p[a])
	}
	return junction
}

// paint charges a rate for each pixel that a route runs along an axis within a box.
func (m *maze) paint(a axis, b box, rate float64) {
	along, across := m.tracks[a], m.tracks[a.other()]
	first, last := sort.SearchFloat64s(across, b.low[a.other()]), sort.SearchFloat64s(across, b.high[a.other()])
	for i := max(0, sort.SearchFloat64s(along, b.low[a])-1); i+1 < len(along) && along[i] < b.high[a]; i++ {
		toll := rate * max(0, min(along[i+1], b.high[a])-max(along[i], b.low[a]))
		for j := first; j < last; j++ {
			m.tolls[a][i*m.stride(a)+j*m.stride(a.other())] += toll
		}
	}
}

// step goes to the next junction, if there is one.
func (m *maze) step(junction int, h heading) (next int, cost float64, possible bool) {
	i := m.track(junction, h.axis)
	j := i + int(h.sign)
	if j < 0 || j >= len(m.tracks[h.axis]) {
		return 0, 0, false
	}
	next = junction + int(h.sign)*m.stride(h.axis)
	length := math.Abs(m.tracks[h.axis][j] - m.tracks[h.axis][i])
	return next, max(leastRate*length, length+m.tolls[h.axis][min(junction, next)]), true
}

// A state of the search is a junction and the heading in which it was reached.
func stateOf(junction int, h heading) int {
	return junction*len(headings) + slices.Index(headings[:], h)
}

type visit struct {
	state int
	// outlook is the cost so far and the least that is still to come.
	cost, outlook float64
}

type frontier []visit

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].outlook < f[j].outlook }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(v any)        { *f = append(*f, v.(visit)) }
func (f *frontier) Pop() any          { *f = (*f)[:len(*f)-1]; return nil }

// solve finds the cheapest route from one of the starts to one of the goals, by A*.
func (m *maze) solve(stop *halt.Point, starts, goals []port) (route path, cost float64) {
	stop.Check()
	finishes := map[int]float64{}
	area := span(goals[0].at, goals[0].at)
	for _, goal := range goals {
		state := stateOf(m.junction(goal.at), goal.heading.reversed())
		if known, found := finishes[state]; !found || goal.cost < known {
			finishes[state] = goal.cost
		}
		area = area.union(span(goal.at, goal.at))
	}
	costs := slices.Repeat([]float64{math.Inf(1)}, len(m.tolls[0])*len(headings))
	// previous holds the state before each, or for a first step the complement of the start's junction.
	previous := make([]int32, len(costs))
	var open frontier
	advance := func(from, junction int, h heading, cost float64) {
		next, price, possible := m.step(junction, h)
		state := stateOf(next, h)
		if cost += price; possible && cost < costs[state] {
			costs[state], previous[state] = cost, int32(from)
			p := m.position(next)
			rest := area.nearest(p).minus(p)
			open = append(open, visit{state, cost, cost + leastRate*(math.Abs(rest[0])+math.Abs(rest[1]))})
			heap.Fix(&open, len(open)-1)
		}
	}
	for _, start := range starts {
		junction := m.junction(start.at)
		advance(^junction, junction, start.heading, start.cost)
	}
	best, cost := none, math.Inf(1)
	for len(open) > 0 && open[0].outlook < cost {
		v := open[0]
		heap.Pop(&open)
		if v.cost > costs[v.state] {
			continue
		}
		if finish, found := finishes[v.state]; found && v.cost+finish < cost {
			best, cost = v.state, v.cost+finish
		}
		junction, h := v.state/len(headings), headings[v.state%len(headings)]
		advance(v.state, junction, h, v.cost)
		advance(v.state, junction, heading{h.axis.other(), 1}, v.cost+bendCost)
		advance(v.state, junction, heading{h.axis.other(), -1}, v.cost+bendCost)
	}
	if best == none {
		return nil, cost
	}
	for ; best >= 0; best = int(previous[best]) {
		route = append(route, m.position(best/len(headings)))
	}
	route = append(route, m.position(^best))
	slices.Reverse(route)
	return route.straightened(), cost
}
