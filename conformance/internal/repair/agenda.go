package repair

import (
	"cmp"
	"container/heap"

	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// What a plan's parts add to its distance from a small repair. An edit that removes a defect must count as progress,
// and so must one that brings two messages to life at the price of a defect further on.
const (
	editWeight    = 10
	defectWeight  = 13
	deadWeight    = 6
	oddnessWeight = 2
	// hope is taken off for an edit that has not been tried, since it may remove a defect.
	hope = defectWeight
)

// distance estimates how far a plan is from a small repair.
func (p plan) distance() int {
	v := p.parent
	// Pools that are stuck after one run mostly wait for one another, and count as one defect.
	runs := map[int]bool{}
	distance := deadWeight * len(v.dead)
	for _, d := range v.defects {
		if d.Rule == rule.Deadlock && runs[len(d.Trace)] {
			continue
		}
		runs[len(d.Trace)] = true
		distance += defectWeight
	}
	for _, edited := range v.line()[1:] {
		distance += editWeight + edited.edit.Oddness
	}
	distance += editWeight - hope
	if p.edit != nil {
		distance += oddnessWeight * p.edit.Oddness
	}
	return distance
}

// agenda gives out plans by their distance, and equal ones in the order in which they came.
type agenda struct {
	entries []entry
	added   int
}

type entry struct {
	plan
	distance, number int
}

func (a *agenda) add(p plan) {
	a.added++
	heap.Push(a, entry{plan: p, distance: p.distance(), number: a.added})
}

func (a *agenda) take() plan { return heap.Pop(a).(entry).plan }

func (a *agenda) Len() int { return len(a.entries) }

func (a *agenda) Less(i, j int) bool {
	x, y := a.entries[i], a.entries[j]
	return cmp.Or(cmp.Compare(x.distance, y.distance), cmp.Compare(x.number, y.number)) < 0
}

func (a *agenda) Swap(i, j int) { a.entries[i], a.entries[j] = a.entries[j], a.entries[i] }

func (a *agenda) Push(item any) { a.entries = append(a.entries, item.(entry)) }

func (a *agenda) Pop() any {
	last := a.entries[len(a.entries)-1]
	a.entries = a.entries[:len(a.entries)-1]
	return last
}
