package lts

import (
	"fmt"
	"slices"
)

// Shape says which branches of a block run, and when. The zero value lets all of them run side by side.
type Shape struct {
	// Some lets any non-empty subset of the branches run, as an inclusive gateway does. It excludes Before.
	Some bool `json:",omitempty"`
	// Before, unless nil, lists for each branch the branches that must have ended before it starts. It has no cycle.
	Before [][]int `json:",omitempty"`
}

// Parallel tells whether all branches run side by side.
func (s Shape) Parallel() bool { return !s.Some && s.Before == nil }

// Some returns the interleavings of each non-empty subset of the parts. Each part has a state.
func Some(parts ...*Nested) *Nested { return oneBlock(parts, Shape{Some: true}) }

// Ordered returns the interleavings in which part i starts only after the parts before[i] have ended. Each part has
// a state and an entry in before, and the order has no cycle.
func Ordered(parts []*Nested, before [][]int) *Nested { return oneBlock(parts, Shape{Before: before}) }

// oneBlock returns an automaton that is a single block.
func oneBlock(branches []*Nested, shape Shape) *Nested {
	n := &Nested{Automaton: &Automaton{}}
	n.AddState(false)
	n.AddEdge(0, n.addBlock(sortBlock(branches, shape)), n.AddState(true))
	return n
}

// sortBlock orders branches by their labels, so that equal blocks are written alike. It changes neither argument.
func sortBlock(branches []*Nested, shape Shape) ([]*Nested, Shape) {
	labels := make([][]Label, len(branches))
	order := make([]int, len(branches))
	for i, branch := range branches {
		labels[i] = branch.Labels()
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return slices.Compare(labels[i], labels[j]) })
	sorted := make([]*Nested, len(branches))
	position := make([]int, len(branches))
	for to, from := range order {
		sorted[to] = branches[from]
		position[from] = to
	}
	if shape.Before == nil {
		return sorted, shape
	}
	before := make([][]int, len(branches))
	for from, earlier := range shape.Before {
		to := position[from]
		for _, i := range earlier {
			before[to] = append(before[to], position[i])
		}
		slices.Sort(before[to])
	}
	return sorted, Shape{Before: before}
}

// predecessors lists the branches that must end before a branch starts, directly or not.
func (s Shape) predecessors(branch int) []int {
	if s.Before == nil {
		return nil
	}
	met := make([]bool, len(s.Before))
	found := []int{branch}
	for i := 0; i < len(found); i++ {
		for _, earlier := range s.Before[found[i]] {
			if !met[earlier] {
				met[earlier] = true
				found = append(found, earlier)
			}
		}
	}
	return found[1:]
}

func (s Shape) appendKey(key []byte) []byte { return fmt.Append(key, s.Some, s.Before) }
