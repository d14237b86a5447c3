package amend

import (
	"iter"
	"math"
	"slices"
	"sort"
)

// hair is a width that holds one track.
const hair = 0.25

// maze is a grid of tracks, with a cost for each step from one junction to the next. No step is forbidden, so even the
// most crowded drawing has a route.
type maze struct {
	tracks [2][]float64
	// tolls holds, for each axis and junction, what the step to the right or down costs beyond its length.
	tolls [2][]float64
	// leastRate is the least that a pixel costs, after all gains.
	leastRate float64
}

// newMaze has tracks through the ports and the fixed points, and those of the others that lie in the window.
func newMaze(window box, ports []port, fixed []point, tracks [2][]float64) *maze {
	// A usual drawing has fewer tracks than this. In a huge one, a long route has a coarser choice.
	const mostTracks = 150
	m := &maze{leastRate: 1}
	for _, a := range axes {
		isOutside := func(t float64) bool { return t < window.low[a] || t > window.high[a] }
		optional := slices.DeleteFunc(tracks[a], isOutside)
		slices.Sort(optional)
		optional = slices.Compact(optional)
		var all []float64
		for _, p := range fixed {
			all = append(all, p[a])
		}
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

// tollsIn yields the toll of each step along an axis that meets a box, with the length that lies in the box.
func (m *maze) tollsIn(a axis, b box) iter.Seq2[*float64, float64] {
	return func(yield func(*float64, float64) bool) {
		along, across := m.tracks[a], m.tracks[a.other()]
		first, last := sort.SearchFloat64s(across, b.low[a.other()]), sort.SearchFloat64s(across, b.high[a.other()])
		for i := max(0, sort.SearchFloat64s(along, b.low[a])-1); i+1 < len(along) && along[i] < b.high[a]; i++ {
			length := min(along[i+1], b.high[a]) - max(along[i], b.low[a])
			for j := first; j < last && length > 0; j++ {
				if !yield(&m.tolls[a][i*m.stride(a)+j*m.stride(a.other())], length) {
					return
				}
			}
		}
	}
}

// paint charges a rate for each pixel that a route runs along an axis within a box.
func (m *maze) paint(a axis, b box, rate float64) {
	for toll, length := range m.tollsIn(a, b) {
		*toll += rate * length
	}
}

// forgive drops the tolls on a segment.
func (m *maze) forgive(piece segment) {
	a := piece.heading().axis
	for toll := range m.tollsIn(a, piece.bounds().padded(a.at(0, hair))) {
		*toll = 0
	}
}

// favour lowers the cost of running along a segment.
func (m *maze) favour(piece segment, rate float64) {
	m.paint(piece.heading().axis, piece.bounds().grown(hair), -rate)
	m.leastRate = min(m.leastRate, 1-rate)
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
	return next, max(m.leastRate*length, length+m.tolls[h.axis][min(junction, next)]), true
}
