package lts

import (
	"cmp"
	"slices"
)

// partition is a refinable partition of 0..n-1: each set is a range of items, with its marked items at the front.
type partition struct {
	items []int

	// By item: where it stands in items, and which set holds it.
	position, set []int
	// By set: it is items[first:past], of which so many are marked.
	first, past, marked []int

	// touched lists the sets that have a marked item.
	touched []int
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
			p.addSet(i, i)
		}
		set := p.sets() - 1
		p.position[item] = i
		p.set[item] = set
		p.past[set]++
	}
	return p
}

func (p *partition) sets() int { return len(p.first) }

func (p *partition) members(set int) []int { return p.items[p.first[set]:p.past[set]] }

func (p *partition) addSet(first, past int) {
	p.first = append(p.first, first)
	p.past = append(p.past, past)
	p.marked = append(p.marked, 0)
}

// mark swaps an item with the first unmarked one of its set, unless it is marked already.
func (p *partition) mark(item int) {
	set := p.set[item]
	at := p.position[item]
	front := p.first[set] + p.marked[set]
	if at < front {
		return
	}
	displaced := p.items[front]
	p.items[at], p.items[front] = displaced, item
	p.position[displaced], p.position[item] = at, front
	if p.marked[set] == 0 {
		p.touched = append(p.touched, set)
	}
	p.marked[set]++
}

// split parts the marked items from the rest. The smaller half gets the new number, so that an item changes its
// number at most log n times.
func (p *partition) split() {
	for _, set := range p.touched {
		first, past := p.first[set], p.past[set]
		middle := first + p.marked[set]
		p.marked[set] = 0
		switch {
		case middle == past:
			continue
		case middle-first <= past-middle:
			p.first[set] = middle
			p.addSet(first, middle)
		default:
			p.past[set] = middle
			p.addSet(middle, past)
		}
		added := p.sets() - 1
		for _, item := range p.members(added) {
			p.set[item] = added
		}
	}
	p.touched = p.touched[:0]
}
