package lts

import "slices"

// closer computes silent closures without allocating a set for each.
type closer struct {
	a *Automaton
	// A state is in the closure at hand if its stamp is now. So a tick of now empties the set.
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
