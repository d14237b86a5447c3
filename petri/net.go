package petri

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Place numbers a place from 0.
type Place int

// Transition takes a token from each place of In and puts one on each place of Out. It is silent if labelled Tau.
type Transition struct {
	Label   lts.Label
	In, Out []Place
}

// Net is a safe net that starts with one token on Start. A run is complete when no token is left.
type Net struct {
	Places      int
	Start       Place
	Transitions []Transition
}

// Marking lists the places that hold a token, in order.
type Marking []Place

// ErrUnsafe says that a place would get a second token.
var ErrUnsafe = errors.New("two tokens meet on one place")

// Enables tells whether the transition can fire.
func (m Marking) Enables(t Transition) bool {
	return !slices.ContainsFunc(t.In, func(p Place) bool { return !slices.Contains(m, p) })
}

// Fire returns the marking after an enabled transition.
func (m Marking) Fire(t Transition) (Marking, error) {
	next := append(slices.DeleteFunc(slices.Clone(m), func(p Place) bool { return slices.Contains(t.In, p) }), t.Out...)
	slices.Sort(next)
	if size := len(next); len(slices.Compact(next)) < size {
		return nil, ErrUnsafe
	}
	return next, nil
}

// Graph returns the reachable markings as an automaton with the transitions' labels.
func (n *Net) Graph(budget lts.Budget) (*lts.Automaton, error) {
	graph, number := &lts.Automaton{}, map[string]int{}
	var markings []Marking
	intern := func(m Marking) int {
		var key []byte
		for _, p := range m {
			key = binary.AppendVarint(key, int64(p))
		}
		if _, known := number[string(key)]; !known {
			number[string(key)], markings = graph.AddState(len(m) == 0), append(markings, m)
		}
		return number[string(key)]
	}
	_, consumers := n.Arcs()
	intern(Marking{n.Start})
	for s := 0; s < len(markings); s++ {
		if err := budget.Check(len(markings) * (1 + len(markings[s])/16)); err != nil {
			return nil, err
		}
		for _, p := range markings[s] {
			for _, i := range consumers[p] {
				if t := n.Transitions[i]; t.In[0] == p && markings[s].Enables(t) {
					next, err := markings[s].Fire(t)
					if err != nil {
						return nil, err
					}
					graph.AddEdge(s, t.Label, intern(next))
				}
			}
		}
	}
	return graph, nil
}

// Arcs lists, for each place, the indices of the transitions that fill it and of those that empty it.
func (n *Net) Arcs() (producers, consumers [][]int) {
	producers, consumers = make([][]int, n.Places), make([][]int, n.Places)
	for i, t := range n.Transitions {
		for _, p := range t.In {
			consumers[p] = append(consumers[p], i)
		}
		for _, p := range t.Out {
			producers[p] = append(producers[p], i)
		}
	}
	return producers, consumers
}

func (n *Net) place() Place {
	n.Places++
	return Place(n.Places - 1)
}

func (n *Net) add(label lts.Label, in, out []Place) {
	n.Transitions = append(n.Transitions, Transition{label, in, out})
}

func (n *Net) step(from Place, label lts.Label, to Place) { n.add(label, []Place{from}, []Place{to}) }
