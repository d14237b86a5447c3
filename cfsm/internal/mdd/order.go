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
// closely tied before it opens the next, and takes as the next one that opens the fewest wide events. A hub, such as
// a thread that talks to every strand, goes just above its first neighbour: once its value is known, the strands are
// independent. Depth first suits trees and breadth first suits ladders, and a small fork looks like a close tie. So
// several sweeps are tried, and the one with the fewest open events wins.
func Order(variables int, touched [][]int) []int {
	ties := distinct(touched)
	var order []int
	least := math.Inf(1)
	for limit := narrow; limit >= 2; limit-- {
		if limit < narrow && !slices.ContainsFunc(ties, func(tie []int) bool { return len(tie) == limit+1 }) {
			continue // the same ties are close as before
		}
		rest, neighbours := withoutHubs(variables, ties, limit)
		for _, depthFirst := range []bool{true, false} {
			if other, cost := newSweep(variables, rest, limit, depthFirst).run(least); cost < least {
				order, least = placeHubs(other, neighbours), cost
			}
		}
	}
	return order
}

// placeHubs moves each hub to just above its first neighbour, or to the top if it has none but hubs.
func placeHubs(order []int, neighbours [][]int) []int {
	rank := make([]int, len(order)) // odd, so that a hub fits in before each
	for i, v := range order {
		rank[v] = 2*i + 1
	}
	for hub, near := range neighbours {
		if near == nil {
			continue
		}
		rank[hub] = 0
		if len(near) > 0 {
			rank[hub] = rank[slices.MinFunc(near, func(v, w int) int { return rank[v] - rank[w] })] - 1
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

// withoutHubs replaces each hub by one tie among its neighbours, but for other hubs. It also returns those
// neighbours, which are nil for a variable that is no hub.
func withoutHubs(variables int, ties [][]int, limit int) (rest, neighbours [][]int) {
	neighbours = make([][]int, variables)
	for _, tie := range ties {
		if len(tie) <= limit {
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
	isHub := func(v int) bool { return hub[v] }
	for v := range neighbours {
		neighbours[v] = slices.DeleteFunc(neighbours[v], isHub)
	}
	for _, tie := range ties {
		kept := slices.DeleteFunc(slices.Clone(tie), isHub)
		for _, v := range tie {
			if len(tie) > limit && len(neighbours[v]) > 0 {
				kept = append(kept, neighbours[v][0]) // keeps the hub's strands within the block round it
			}
		}
		rest = append(rest, kept)
	}
	return distinct(append(rest, neighbours...)), neighbours
}

// sweep places variables greedily.
type sweep struct {
	ties       [][]int
	limit      int     // ties of up to so many variables are close
	tiesOf     [][]int // by variable
	strand     []int   // by variable: close ties join the variables of one strand
	wideOf     [][]int // by strand: its other ties
	missing    []int   // by tie: how many of its variables are not placed
	open       []int   // the ties that are partly placed, oldest first
	placed     []bool
	depthFirst bool
}

func newSweep(variables int, ties [][]int, limit int, depthFirst bool) *sweep {
	s := &sweep{ties: ties, limit: limit, depthFirst: depthFirst}
	s.tiesOf = make([][]int, variables)
	s.placed = make([]bool, variables)
	for t, tie := range ties {
		s.missing = append(s.missing, len(tie))
		for _, v := range tie {
			s.tiesOf[v] = append(s.tiesOf[v], t)
		}
	}
	s.strand = slices.Repeat([]int{-1}, variables)
	for v := range s.strand {
		if s.strand[v] < 0 {
			s.addStrand(v)
		}
	}
	return s
}

func (s *sweep) isClose(t int) bool { return len(s.ties[t]) <= s.limit }

func (s *sweep) addStrand(first int) {
	var wide []int
	s.strand[first] = len(s.wideOf)
	for todo := []int{first}; len(todo) > 0; todo = todo[1:] {
		for _, t := range s.tiesOf[todo[0]] {
			if !s.isClose(t) {
				wide = append(wide, t)
				continue
			}
			for _, v := range s.ties[t] {
				if s.strand[v] < 0 {
					s.strand[v] = len(s.wideOf)
					todo = append(todo, v)
				}
			}
		}
	}
	slices.Sort(wide)
	s.wideOf = append(s.wideOf, slices.Compact(wide))
}

// run returns an order, and an estimate of a diagram's size in which each open tie adds half to the width. It gives up
// once the estimate is above a bound.
func (s *sweep) run(bound float64) (order []int, cost float64) {
	const hopeless = 1000 // open ties; keeps the estimate finite
	for unplaced := 0; len(order) < len(s.placed) && cost < bound; {
		for s.placed[unplaced] {
			unplaced++
		}
		v := s.next(unplaced)
		order = append(order, v)
		s.placed[v] = true
		for _, t := range s.tiesOf[v] {
			if s.untouched(t) {
				s.open = append(s.open, t)
			}
			s.missing[t]--
		}
		s.open = slices.DeleteFunc(s.open, func(t int) bool { return s.missing[t] == 0 })
		cost += math.Pow(1.5, float64(min(len(s.open), hopeless)))
	}
	return order, cost
}

func (s *sweep) untouched(t int) bool { return s.missing[t] == len(s.ties[t]) }

// next picks the variable that leaves the fewest close ties open, or between strands one of the strand that opens the
// fewest wide ties.
func (s *sweep) next(otherwise int) int {
	inStrand := slices.ContainsFunc(s.open, s.isClose)
	growth := s.strandGrowth
	if inStrand {
		growth = s.growth
	}
	best, least := otherwise, math.MaxInt
	for i, t := range s.open {
		if s.depthFirst || !inStrand {
			t = s.open[len(s.open)-1-i]
		}
		if s.isClose(t) != inStrand {
			continue
		}
		for _, v := range s.ties[t] {
			if s.placed[v] {
				continue
			}
			if g := growth(v); g < least {
				best, least = v, g
			}
			if !inStrand && least == 0 {
				return best
			}
		}
	}
	return best
}

// growth is how many more close ties are open once v is placed.
func (s *sweep) growth(v int) (growth int) {
	for _, t := range s.tiesOf[v] {
		switch {
		case !s.isClose(t):
		case s.untouched(t):
			growth++
		case s.missing[t] == 1:
			growth--
		}
	}
	return growth
}

// strandGrowth is how many wide ties the strand of v opens.
func (s *sweep) strandGrowth(v int) (growth int) {
	for _, t := range s.wideOf[s.strand[v]] {
		if s.untouched(t) {
			growth++
		}
	}
	return growth
}
