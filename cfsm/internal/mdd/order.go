package mdd

import (
	"cmp"
	"math"
	"slices"
)

const (
	// narrow is the most variables that an event may touch and still tie them closely: a message has a sender, a
	// channel and a receiver, and a comparison has two of each. Wider events are forks, joins and interrupts.
	narrow = 6
	// hubNeighbours is the number of close neighbours above which a variable cannot be near them all.
	hubNeighbours = 10
)

// Order lists the variables from the top, given the variables that each event touches.
//
// A diagram is wide where many events reach across a level. So the order finishes one strand of variables that are
// closely tied before it opens the next, and takes the next from the smallest wide event that is open. A hub, such as
// a thread that talks to every strand, goes just above its first neighbour: once its value is known, the strands are
// independent. Depth first suits trees and breadth first suits ladders, so both are tried.
func Order(variables int, touched [][]int) []int {
	ties, neighbours := withoutHubs(variables, distinct(touched))
	order, cost := newSweep(variables, ties, true).run()
	if other, otherCost := newSweep(variables, ties, false).run(); otherCost < cost {
		order = other
	}
	rank := make([]int, variables) // odd, so that a hub fits in before each
	for i, v := range order {
		rank[v] = 2*i + 1
	}
	for hub, near := range neighbours {
		for _, v := range near {
			rank[hub] = min(rank[hub], rank[v]&^1)
		}
	}
	slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(rank[v], rank[w]) })
	return order
}

// distinct sorts the groups and their members, and drops repeats and groups that tie nothing.
func distinct(groups [][]int) (ties [][]int) {
	for _, group := range groups {
		if tie := slices.Compact(slices.Sorted(slices.Values(group))); len(tie) > 1 {
			ties = append(ties, tie)
		}
	}
	slices.SortFunc(ties, slices.Compare)
	return slices.CompactFunc(ties, slices.Equal)
}

// withoutHubs replaces each hub by one tie among its neighbours, which it also returns, by hub.
func withoutHubs(variables int, ties [][]int) (rest, neighbours [][]int) {
	neighbours = make([][]int, variables)
	for _, tie := range ties {
		if len(tie) <= narrow {
			for _, v := range tie {
				neighbours[v] = append(neighbours[v], tie...)
			}
		}
	}
	hub := make([]bool, variables)
	for v, near := range neighbours {
		slices.Sort(near)
		near = slices.Compact(near)
		neighbours[v] = nil
		if hub[v] = len(near)-1 > hubNeighbours; hub[v] {
			neighbours[v] = near
		}
	}
	for _, tie := range slices.Concat(ties, neighbours) {
		rest = append(rest, slices.DeleteFunc(slices.Clone(tie), func(v int) bool { return hub[v] }))
	}
	return distinct(rest), neighbours
}

// sweep places variables greedily.
type sweep struct {
	ties       [][]int
	tiesOf     [][]int // by variable
	missing    []int   // by tie: how many of its variables are not placed
	open       []int   // the ties that are partly placed, oldest first
	placed     []bool
	depthFirst bool
}

func newSweep(variables int, ties [][]int, depthFirst bool) *sweep {
	s := &sweep{ties: ties, tiesOf: make([][]int, variables), placed: make([]bool, variables), depthFirst: depthFirst}
	for t, tie := range ties {
		s.missing = append(s.missing, len(tie))
		for _, v := range tie {
			s.tiesOf[v] = append(s.tiesOf[v], t)
		}
	}
	return s
}

// run returns an order, and an estimate of a diagram's size in which each open tie adds half to the width.
func (s *sweep) run() (order []int, cost float64) {
	for unplaced := 0; len(order) < len(s.placed); {
		for s.placed[unplaced] {
			unplaced++
		}
		v := s.next(unplaced)
		order = append(order, v)
		s.placed[v] = true
		for _, t := range s.tiesOf[v] {
			if s.missing[t] == len(s.ties[t]) {
				s.open = append(s.open, t)
			}
			s.missing[t]--
		}
		s.open = slices.DeleteFunc(s.open, func(t int) bool { return s.missing[t] == 0 })
		cost += math.Pow(1.5, float64(len(s.open)))
	}
	return order, cost
}

// next picks, from the closest open ties, the variable that leaves the fewest narrow ties open.
func (s *sweep) next(otherwise int) int {
	width := func(t int) int { return max(narrow, len(s.ties[t])) }
	closest := math.MaxInt
	for _, t := range s.open {
		closest = min(closest, width(t))
	}
	best, least := otherwise, math.MaxInt
	for i, t := range s.open {
		if s.depthFirst {
			t = s.open[len(s.open)-1-i]
		}
		if width(t) > closest {
			continue
		}
		for _, v := range s.ties[t] {
			if s.placed[v] {
				continue
			}
			if closest > narrow {
				return v
			}
			if growth := s.growth(v); growth < least {
				best, least = v, growth
			}
		}
	}
	return best
}

// growth is how many more narrow ties are open once v is placed.
func (s *sweep) growth(v int) (growth int) {
	for _, t := range s.tiesOf[v] {
		switch size := len(s.ties[t]); {
		case size > narrow:
		case s.missing[t] == size:
			growth++
		case s.missing[t] == 1:
			growth--
		}
	}
	return growth
}
