package lts

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/modular"
)

// grouping tells parallel from inclusive blocks where they lie directly within each other. All their branches are
// concurrent, as in a || some(b, c), so only the sets of branches that can make up a complete run tell them apart.
// Branches are numbered, and sets of them are in order.
type grouping struct {
	*learner
	block    *modular.Module
	start    mdd.Set
	modules  []*modular.Module
	branches []*Nested // none has the empty run as a complete one
	needed   []bool    // the block never ends without this branch
}

func (g *grouping) labels(branches []int) (labels []int) {
	for _, i := range branches {
		labels = append(labels, g.modules[i].Members...)
	}
	slices.Sort(labels)
	return labels
}

// suffices tells whether the block can end after a step of one of the first branches, when of a group only the
// allowed ones may run.
func (g *grouping) suffices(first, allowed, group []int) bool {
	labels := without(g.block.Members, g.labels(without(group, allowed)))
	return g.Meets(g.Reached(g.Step(g.start, g.labels(first)...), labels), g.exit(g.block))
}

// shrink drops each of the candidates without which a set is still enough.
func (g *grouping) shrink(set, candidates []int, enough func([]int) bool) []int {
	for _, i := range candidates {
		if g.needed[i] {
			continue
		}
		if rest := without(set, []int{i}); len(rest) > 0 && enough(rest) {
			set = rest
		}
	}
	return set
}

func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// support returns a least set of the group's branches with which branch i can run. It stays close to the usual one.
func (g *grouping) support(i int, usual, group []int) []int {
	own := []int{i}
	enough := func(set []int) bool { return g.suffices(own, set, group) }
	set := union(usual, own)
	switch {
	case len(set) == len(usual):
		return usual
	case !enough(set):
		set = g.shrink(group, without(group, set), enough)
	}
	return g.shrink(set, usual, enough)
}

// arrange returns the runs of a group of branches, but for the empty one.
//
// Branches that need each other lie in one branch of an inclusive block. Branches that replace each other lie in one
// branch of a parallel block.
func (g *grouping) arrange(group []int) (*Nested, error) {
	if err := g.Err(); err != nil {
		return nil, err
	}
	if len(group) == 1 {
		return g.branches[group[0]], nil
	}
	usual := g.shrink(group, group, func(set []int) bool { return g.suffices(set, set, group) })
	supports := map[int][]int{}
	for _, i := range group {
		supports[i] = g.support(i, usual, group)
	}
	need, replace := newLinks(len(g.branches)), newLinks(len(g.branches))
	for _, i := range group {
		added, dropped := without(supports[i], usual), without(usual, supports[i])
		need.join(supports[i]...)
		replace.join(slices.Concat(added, dropped)...)
		if len(added) == 0 || len(dropped) > 0 {
			continue
		}
		// Branch i is an extra. Does it go with whatever replaces the usual branches, or only with those?
		for _, k := range group {
			switch {
			case len(without(usual, supports[k])) == 0:
			case g.suffices([]int{i}, union(added, supports[k]), group):
				need.join(i, k)
			default:
				replace.join(i, k)
			}
		}
	}
	if parts := need.classes(group); len(parts) > 1 {
		return g.combine(parts, group, Shape{Some: true})
	}
	parts := replace.classes(group)
	if len(parts) == 1 {
		parts = slices.Collect(slices.Chunk(group, 1)) // a guess that is likely to fail its check
	}
	return g.combine(parts, usual, Shape{})
}

// combine makes a block with a branch for each part. A part without a usual member is optional.
func (g *grouping) combine(parts [][]int, usual []int, shape Shape) (*Nested, error) {
	var branches []*Nested
	for _, part := range parts {
		branch, err := g.arrange(part)
		if err != nil {
			return nil, err
		}
		if len(without(part, usual)) == len(part) {
			branch = branch.orNothing()
			if err := branch.tidy(g.budget); err != nil {
				return nil, err
			}
		}
		branches = append(branches, branch)
	}
	return oneBlock(branches, shape), nil
}

// links gives numbers that are linked, directly or not, the same class.
type links []int

func newLinks(size int) links {
	l := make(links, size)
	for i := range l {
		l[i] = i
	}
	return l
}

func (l links) class(i int) int {
	for l[i] != i {
		l[i] = l[l[i]]
		i = l[i]
	}
	return i
}

func (l links) join(members ...int) {
	for _, i := range members {
		l[l.class(i)] = l.class(members[0])
	}
}

// classes splits the members, and keeps their order.
func (l links) classes(members []int) (classes [][]int) {
	index := map[int]int{}
	for _, i := range members {
		if _, known := index[l.class(i)]; !known {
			index[l.class(i)] = len(classes)
			classes = append(classes, nil)
		}
		classes[index[l.class(i)]] = append(classes[index[l.class(i)]], i)
	}
	return classes
}
