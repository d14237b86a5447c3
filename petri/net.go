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
	next := slices.DeleteFunc(slices.Clone(m), func(p Place) bool { return slices.Contains(t.In, p) })
	next = append(next, t.Out...)
	slices.Sort(next)
	tokens := len(next)
	if len(slices.Compact(next)) < tokens {
		return nil, ErrUnsafe
	}
	return next, nil
}

func (m Marking) key() []byte {
	var key []byte
	for _, p := range m {
		key = binary.AppendVarint(key, int64(p))
	}
	return key
}

// tokensPerState makes the state limit a limit on memory: a marking counts once more for each so many tokens.
const tokensPerState = 16

// Graph returns the reachable markings as an automaton with the transitions' labels.
func (n *Net) Graph(budget lts.Budget) (*lts.Automaton, error) {
	graph, _, err := n.play(budget)
	return graph, err
}

// play is [Net.Graph] with the marking of each state.
func (n *Net) play(budget lts.Budget) (*lts.Automaton, []Marking, error) {
	graph := &lts.Automaton{}
	var markings []Marking
	states := map[string]int{}
	stateOf := func(m Marking) int {
		key := m.key()
		state, known := states[string(key)]
		if !known {
			state = graph.AddState(len(m) == 0)
			states[string(key)] = state
			markings = append(markings, m)
		}
		return state
	}
	_, consumers := n.Arcs()
	stateOf(Marking{n.Start})
	for state := 0; state < len(markings); state++ {
		marking := markings[state]
		if err := budget.Check(len(markings) * (1 + len(marking)/tokensPerState)); err != nil {
			return nil, nil, err
		}
		for _, p := range marking {
			for _, i := range consumers[p] {
				t := n.Transitions[i]
				// A join is met once for each of its inputs, and fires for the first.
				if t.In[0] != p || !marking.Enables(t) {
					continue
				}
				next, err := marking.Fire(t)
				if err != nil {
					return nil, nil, err
				}
				graph.AddEdge(state, t.Label, stateOf(next))
			}
		}
	}
	return graph, markings, nil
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

func (n *Net) addPlace() Place {
	n.Places++
	return Place(n.Places - 1)
}

func (n *Net) add(label lts.Label, in, out []Place) {
	n.Transitions = append(n.Transitions, Transition{Label: label, In: in, Out: out})
}

// step adds a transition that moves one token.
func (n *Net) step(from Place, label lts.Label, to Place) { n.add(label, []Place{from}, []Place{to}) }
