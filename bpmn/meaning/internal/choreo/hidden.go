package choreo

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// withoutHidden takes the branches that have become empty out of inclusive and ordered blocks, and writes what is left
// as plainly as it can. A block with one branch stands for that branch, and is opened by [lts.Nested.Inline].
func withoutHidden(runs *lts.Nested) *lts.Nested {
	out := &lts.Nested{Automaton: runs.Automaton, Blocks: maps.Clone(runs.Blocks)}
	for label, original := range runs.Blocks {
		branches := make([]*lts.Nested, len(original))
		for i, branch := range original {
			branches[i] = withoutHidden(branch)
		}
		switch shape := runs.Shapes[label]; {
		case shape.Some:
			branches = []*lts.Nested{someOf(branches)}
		case !shape.Parallel():
			branches = []*lts.Nested{inStages(branches, shape.Before)}
		}
		out.Blocks[label] = branches
	}
	return out
}

// isEmpty tells whether a branch does nothing but end.
func isEmpty(branch *lts.Nested) bool {
	for _, inner := range branch.Blocks {
		if !collect.All(inner, isEmpty) {
			return false
		}
	}
	return len(branch.Labels()) == 0 && slices.Contains(branch.Final, true)
}

// someOf may do nothing at all if a branch is empty.
func someOf(branches []*lts.Nested) *lts.Nested {
	visible := slices.DeleteFunc(slices.Clone(branches), isEmpty)
	if len(visible) == 0 {
		return inSequence(nil)
	}
	some := lts.Some(visible...)
	some.Final[0] = len(visible) < len(branches)
	return some
}

// inStages cuts an ordered block wherever all branches so far come before all the others.
func inStages(branches []*lts.Nested, before [][]int) *lts.Nested {
	earlier := make([][]int, len(branches))
	var visible []int
	for i := range branches {
		if !isEmpty(branches[i]) {
			visible = append(visible, i)
			earlier[i] = slices.DeleteFunc(allBefore(before, i), func(j int) bool { return isEmpty(branches[j]) })
		}
	}
	// A branch has more predecessors than each of them has, so this order respects the block's.
	visible = collect.SortedBy(visible, func(i int) int { return len(earlier[i]) })
	var stages []*lts.Nested
	start := 0
	for end := 1; end <= len(visible); end++ {
		followsAll := func(later int) bool {
			return collect.All(visible[start:end], func(i int) bool { return slices.Contains(earlier[later], i) })
		}
		if collect.All(visible[end:], followsAll) {
			stages = append(stages, stage(branches, earlier, visible[start:end]))
			start = end
		}
	}
	return inSequence(stages)
}

// allBefore lists the branches that come before one, directly or not.
func allBefore(before [][]int, branch int) []int {
	met := make([]bool, len(before))
	found := []int{branch}
	for i := 0; i < len(found); i++ {
		for _, j := range before[found[i]] {
			if !met[j] {
				met[j] = true
				found = append(found, j)
			}
		}
	}
	return found[1:]
}

// stage returns the block of some of the branches.
func stage(branches []*lts.Nested, earlier [][]int, members []int) *lts.Nested {
	parts := make([]*lts.Nested, len(members))
	before := make([][]int, len(members))
	for at, i := range members {
		parts[at] = branches[i]
		for other, j := range members {
			if slices.Contains(earlier[i], j) {
				before[at] = append(before[at], other)
			}
		}
	}
	if collect.All(before, func(list []int) bool { return list == nil }) {
		before = nil
	}
	return lts.Ordered(parts, before)
}

func inSequence(parts []*lts.Nested) *lts.Nested {
	chain := &lts.Nested{Automaton: &lts.Automaton{}, Blocks: map[lts.Label][]*lts.Nested{}}
	for i, part := range parts {
		label := lts.Tau - 1 - lts.Label(i)
		chain.Blocks[label] = []*lts.Nested{part}
		chain.AddEdge(chain.AddState(false), label, i+1)
	}
	chain.AddState(true)
	return chain
}
