package lts

import (
	"encoding/binary"
	"slices"
)

// setWeight is how many members of subsets cost as much memory as one state.
const setWeight = 32

// appendKey encodes numbers for use as the key of a map.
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
	table := subsetTable{closure: newCloser(a), out: out, number: make(map[string]int, a.Len())}
	table.stateFor([]int{0})
	var edges []Edge
	var targets []int
	for s := 0; s < out.Len(); s++ {
		if err := budget.Check(max(out.Len(), table.members/setWeight)); err != nil {
			return nil, nil, err
		}
		edges = a.edgesOf(table.sets[s], edges)
		for i := 0; i < len(edges); {
			label := edges[i].Label
			targets = targets[:0]
			for ; i < len(edges) && edges[i].Label == label; i++ {
				targets = append(targets, edges[i].To)
			}
			if label != Tau {
				out.AddEdge(s, label, table.stateFor(targets))
			}
		}
	}
	return out, table.sets, nil
}

// edgesOf lists the edges that leave any of the states, in order and each once. It overwrites the buffer.
func (a *Automaton) edgesOf(states []int, buffer []Edge) []Edge {
	edges := buffer[:0]
	for _, s := range states {
		edges = append(edges, a.Edges[s]...)
	}
	slices.SortFunc(edges, compareEdges)
	return slices.Compact(edges)
}

func (a *Automaton) anyFinal(states []int) bool {
	return slices.ContainsFunc(states, func(s int) bool { return a.Final[s] })
}

// subsetTable gives each silently closed set of states a state of out.
type subsetTable struct {
	closure *closer
	out     *Automaton
	sets    [][]int // by state of out
	members int     // the total size of sets
	// number knows the sets, and also the seeds that they came from, so that no seeds are closed twice.
	number map[string]int
	key    []byte // a buffer
}

// stateFor returns the state for the silent closure of the seeds, which are in order.
func (t *subsetTable) stateFor(seeds []int) int {
	if n, known := t.number[string(appendKey(t.key[:0], seeds))]; known {
		return n
	}
	set := t.closure.close(seeds)
	t.key = appendKey(t.key[:0], set)
	n, known := t.number[string(t.key)]
	if !known {
		n = t.out.AddState(t.closure.a.anyFinal(set))
		t.number[string(t.key)] = n
		t.sets = append(t.sets, set)
		t.members += len(set)
	}
	if len(set) != len(seeds) {
		t.number[string(appendKey(t.key[:0], seeds))] = n
	}
	return n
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
