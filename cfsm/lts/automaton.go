package lts

import (
	"cmp"
	"slices"
	"strconv"
)

// Label is an interned action. Callers number their own labels from 0; negative labels belong to this package.
type Label int

// Tau labels a silent step.
const Tau Label = -1

// Edge is a step to state To.
type Edge struct {
	Label Label
	To    int
}

// Automaton is a finite automaton whose initial state is 0. With no states it has no run at all.
type Automaton struct {
	Edges [][]Edge
	Final []bool
}

// Len is the number of states.
func (a *Automaton) Len() int { return len(a.Edges) }

// AddState appends a state and returns its number.
func (a *Automaton) AddState(final bool) int {
	a.Edges = append(a.Edges, nil)
	a.Final = append(a.Final, final)
	return len(a.Edges) - 1
}

// AddEdge appends a step.
func (a *Automaton) AddEdge(from int, label Label, to int) {
	a.Edges[from] = append(a.Edges[from], Edge{label, to})
}

// Next follows the first edge with the given label, or returns -1.
func (a *Automaton) Next(state int, label Label) int {
	for _, e := range a.Edges[state] {
		if e.Label == label {
			return e.To
		}
	}
	return -1
}

// Alphabet lists the labels in use, in order, without Tau.
func (a *Automaton) Alphabet() []Label {
	var labels []Label
	for _, edges := range a.Edges {
		for _, e := range edges {
			if e.Label != Tau {
				labels = append(labels, e.Label)
			}
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// Relabel returns a copy with every label replaced. Mapping to Tau hides a label.
func (a *Automaton) Relabel(rename func(Label) Label) *Automaton {
	out := &Automaton{Edges: make([][]Edge, a.Len()), Final: slices.Clone(a.Final)}
	for s, edges := range a.Edges {
		out.Edges[s] = slices.Clone(edges)
		for i, e := range edges {
			if e.Label != Tau {
				out.Edges[s][i].Label = rename(e.Label)
			}
		}
	}
	return out
}

// String is a stable dump. Two minimal automata have the same runs exactly when their dumps are equal.
//
// Each state has a line: "2. 0>3" says that state 2 is final and that label 0 leads to state 3.
func (a *Automaton) String() string {
	var text []byte
	for s, edges := range a.Edges {
		text = strconv.AppendInt(text, int64(s), 10)
		if a.Final[s] {
			text = append(text, '.')
		}
		for _, e := range edges {
			text = strconv.AppendInt(append(text, ' '), int64(e.Label), 10)
			text = strconv.AppendInt(append(text, '>'), int64(e.To), 10)
		}
		text = append(text, '\n')
	}
	return string(text)
}

func compareEdges(x, y Edge) int {
	return cmp.Or(cmp.Compare(x.Label, y.Label), cmp.Compare(x.To, y.To))
}
