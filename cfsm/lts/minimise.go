package lts

import (
	"cmp"
	"slices"
)

// partition is a refinable partition of 0..n-1: each set is a range of items, with its marked items at the front.
type partition struct {
	items, position, set []int
	first, past, marked  []int
	touched              []int
}

// newPartition groups items by key.
func newPartition(n int, key func(int) int) *partition {
	p := &partition{items: make([]int, n), position: make([]int, n), set: make([]int, n)}
	for i := range p.items {
		p.items[i] = i
	}
	slices.SortFunc(p.items, func(x, y int) int { return cmp.Compare(key(x), key(y)) })
	for i, item := range p.items {
		if i == 0 || key(item) != key(p.items[i-1]) {
			p.first, p.past, p.marked = append(p.first, i), append(p.past, i), append(p.marked, 0)
		}
		p.position[item], p.set[item] = i, len(p.first)-1
		p.past[len(p.past)-1]++
	}
	return p
}

func (p *partition) members(set int) []int { return p.items[p.first[set]:p.past[set]] }

func (p *partition) mark(item int) {
	set, at := p.set[item], p.position[item]
	front := p.first[set] + p.marked[set]
	if at < front {
		return
	}
	p.items[at], p.items[front] = p.items[front], item
	p.position[p.items[at]], p.position[item] = at, front
	if p.marked[set]++; p.marked[set] == 1 {
		p.touched = append(p.touched, set)
	}
}

// split parts the marked items from the rest. The smaller half gets the new number, which bounds the work.
func (p *partition) split() {
	for _, set := range p.touched {
		middle := p.first[set] + p.marked[set]
		p.marked[set] = 0
		if middle == p.past[set] {
			continue
		}
		from, to := middle, p.past[set]
		if middle-p.first[set] <= p.past[set]-middle {
			from, to = p.first[set], middle
			p.first[set] = middle
		} else {
			p.past[set] = middle
		}
		p.first, p.past, p.marked = append(p.first, from), append(p.past, to), append(p.marked, 0)
		for _, item := range p.items[from:to] {
			p.set[item] = len(p.first) - 1
		}
	}
	p.touched = p.touched[:0]
}

// Equivalent gives the states of a deterministic automaton equal numbers when they have the same runs.
// It refines states and edges against each other (Valmari and Lehtinen), in O(m log n).
func (a *Automaton) Equivalent() []int {
	var edges []Edge // To is the source here
	into := make([][]int, a.Len())
	for s, out := range a.Edges {
		for _, e := range out {
			into[e.To] = append(into[e.To], len(edges))
			edges = append(edges, Edge{e.Label, s})
		}
	}
	states := newPartition(a.Len(), func(s int) int {
		if a.Final[s] {
			return 1
		}
		return 0
	})
	bundles := newPartition(len(edges), func(e int) int { return int(edges[e].Label) })
	for bundle, class := 0, 1; bundle < len(bundles.first); bundle++ {
		for _, e := range bundles.members(bundle) {
			states.mark(edges[e].To)
		}
		for states.split(); class < len(states.first); class++ {
			for _, s := range states.members(class) {
				for _, e := range into[s] {
					bundles.mark(e)
				}
			}
			bundles.split()
		}
	}
	return states.set
}

// quotient merges each class into one state, numbered breadth first in label order.
func (a *Automaton) quotient(class []int) *Automaton {
	out := &Automaton{}
	if a.Len() == 0 {
		return out
	}
	number := slices.Repeat([]int{-1}, a.Len())
	number[class[0]] = out.AddState(a.Final[0])
	order := []int{0}
	for i := 0; i < len(order); i++ {
		edges := slices.Clone(a.Edges[order[i]])
		slices.SortFunc(edges, compareEdges)
		for j, e := range edges {
			if number[class[e.To]] < 0 {
				number[class[e.To]] = out.AddState(a.Final[e.To])
				order = append(order, e.To)
			}
			edges[j].To = number[class[e.To]]
		}
		out.Edges[i] = edges
	}
	return out
}
