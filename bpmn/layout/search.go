package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// strategy is one way to take a grid apart and place it. The zero value is the plain one.
type strategy struct {
	// seed, unless 0, shuffles the branches.
	seed uint64
	// loopsFirst places each loop as soon as both its ends are placed, and not after all branches.
	loopsFirst bool
	// shortExits applies exitConstraints.
	shortExits bool
	// isolated applies isolateGateways.
	isolated bool
}

// nthStrategy counts through the four combinations of loopsFirst and shortExits for one seed after another.
func nthStrategy(n int, isolated bool) strategy {
	return strategy{seed: uint64(n / 4), loopsFirst: n%2 == 1, shortExits: n%4 >= 2, isolated: isolated}
}

// triesFor is how many strategies are tried. Large graphs get few, so that the time stays about linear.
func triesFor(grids []*grid) int {
	const (
		budget = 4000 // vertices placed in all tries together: a graph of 400 gets about 10
		fewest = 2    // with and without loopsFirst
		most   = 48   // 12 seeds, for a graph of up to some 80 vertices
	)
	size := 1
	for _, g := range grids {
		size += len(g.vertices)
	}
	return min(max(budget/size, fewest), most)
}

// arrange finds columns and rows for grids that share their columns, and measures them. Each message keeps its
// receiver from standing before its sender.
func (d *drawing) arrange(grids []*grid, messages []constraint, pageWidth float64) {
	s := &search{grids: grids, messages: messages, halt: d.halt, least: occupied}
	s.tryAll(false)
	// Isolated gateways make the diagram wider, so they are only for a line that would else run through a node.
	if s.least >= collision {
		s.tryAll(true)
	}
	if s.current != s.best {
		s.apply(s.best)
	}
	measure(grids, pageWidth)
}

// search looks for the strategy whose crossings and collisions cost least.
type search struct {
	grids    []*grid
	messages []constraint
	halt     *halt.Point
	// current is the strategy whose columns and rows the grids have now.
	current strategy
	best    strategy
	least   int64
}

// tryAll tries strategies until one has no crossing.
func (s *search) tryAll(isolated bool) {
	for n := range triesFor(s.grids) {
		if cost := s.apply(nthStrategy(n, isolated)); cost < s.least {
			s.best = s.current
			s.least = cost
		}
		if s.least == 0 {
			return
		}
	}
}

// apply gives every vertex a column and every path a row, and returns the cost.
func (s *search) apply(how strategy) (cost int64) {
	s.current = how
	assignColumns(s.halt, s.grids, s.messages)
	for _, g := range s.grids {
		s.halt.Check()
		g.decompose(how)
	}
	if how.shortExits {
		// The exits are known only now that there are paths, so the columns are assigned again.
		constraints := slices.Clone(s.messages)
		for _, g := range s.grids {
			constraints = append(constraints, g.exitConstraints()...)
		}
		assignColumns(s.halt, s.grids, constraints)
	}
	if len(s.messages) > 0 {
		isolateMessages(s.grids, s.messages)
	}
	if how.isolated {
		isolateGateways(s.grids)
	}
	for _, g := range s.grids {
		cost += g.assignRows(s.halt)
	}
	return cost
}
