package lts

import (
	"encoding/binary"
	"slices"
)

// setWeight is how many members of subsets cost as much memory as one state.
const setWeight = 32

// closer computes silent closures without allocating a set for each.
type closer struct {
	a     *Automaton
	stamp []int
	now   int
}

func newCloser(a *Automaton) *closer { return &closer{a: a, stamp: make([]int, a.Len())} }

func (c *closer) close(seeds []int) []int {
	c.now++
	set := make([]int, 0, len(seeds))
	add := func(s int) {
		if c.stamp[s] != c.now {
			c.stamp[s] = c.now
			set = append(set, s)
		}
	}
	for _, s := range seeds {
		add(s)
	}
	for i := 0; i < len(set); i++ {
		for _, e := range c.a.Edges[set[i]] {
			if e.Label == Tau {
				add(e.To)
			}
		}
	}
	slices.Sort(set)
	return set
}

// Closure lists, in order, the states that silent steps reach from the given ones.
func (a *Automaton) Closure(states ...int) []int { return newCloser(a).close(states) }

func appendKey(key []byte, numbers []int) []byte {
	for _, n := range numbers {
		key = binary.AppendVarint(key, int64(n))
	}
	return key
}

// Subsets determinises, and also returns the states of a that each new state stands for.
func (a *Automaton) Subsets(budget Budget) (*Automaton, [][]int, error) {
	out := &Automaton{}
	if a.Len() == 0 {
		return out, nil, nil
	}
	closure, number := newCloser(a), make(map[string]int, a.Len())
	var sets [][]int
	var key []byte
	members := 0
	intern := func(seeds []int) int {
		if n, known := number[string(appendKey(key[:0], seeds))]; known {
			return n
		}
		set := closure.close(seeds)
		key = appendKey(key[:0], set)
		n, known := number[string(key)]
		if !known {
			n = out.AddState(slices.ContainsFunc(set, func(s int) bool { return a.Final[s] }))
			number[string(key)], sets, members = n, append(sets, set), members+len(set)
		}
		if len(set) != len(seeds) {
			number[string(appendKey(key[:0], seeds))] = n
		}
		return n
	}
	intern([]int{0})
	var edges []Edge
	var seeds []int
	for s := 0; s < len(sets); s++ {
		if err := budget.Check(max(len(sets), members/setWeight)); err != nil {
			return nil, nil, err
		}
		edges = edges[:0]
		for _, member := range sets[s] {
			edges = append(edges, a.Edges[member]...)
		}
		slices.SortFunc(edges, compareEdges)
		edges = slices.Compact(edges)
		for i := 0; i < len(edges); {
			label := edges[i].Label
			for seeds = seeds[:0]; i < len(edges) && edges[i].Label == label; i++ {
				seeds = append(seeds, edges[i].To)
			}
			if label != Tau {
				out.AddEdge(s, label, intern(seeds))
			}
		}
	}
	return out, sets, nil
}

// Minimal returns the canonical deterministic automaton with the same runs.
func (a *Automaton) Minimal(budget Budget) (*Automaton, error) {
	if !a.deterministic() {
		var err error
		if a, _, err = a.Subsets(budget); err != nil {
			return nil, err
		}
	}
	return a.quotient(a.Equivalent()), nil
}

func (a *Automaton) deterministic() bool {
	var labels []Label
	for _, edges := range a.Edges {
		labels = labels[:0]
		for _, e := range edges {
			labels = append(labels, e.Label)
		}
		slices.Sort(labels)
		if slices.Contains(labels, Tau) || len(slices.Compact(labels)) < len(edges) {
			return false
		}
	}
	return true
}
