package network

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// Space is a network in a forest. As with any result of the forest, look at Err before you believe one.
type Space struct {
	*mdd.Forest
	// Kept holds the reachable states that trimming leaves, and Final the final ones among them.
	Kept, Final mdd.Set
	network     Network
	events      []*mdd.Event // by move
	moves       map[int][]int
	silent      *mdd.Relation
	initial     mdd.Set
	trimmed     bool // some reachable state is not kept
}

// Explore finds the states of a network. See [mdd.New] for check.
func Explore(n Network, check func(states int) error) *Space {
	var touched [][]int
	for _, m := range n.Moves {
		touched = append(touched, m.components())
	}
	s := newSpace(mdd.New(n.sizes(), mdd.Order(len(n.Final), touched), check), n, 0)
	s.explore()
	return s
}

// newSpace places a network whose components are the variables from first on. Its sets leave other variables free.
// Until it is explored, it keeps all states.
func newSpace(f *mdd.Forest, n Network, first int) *Space {
	s := &Space{Forest: f, Kept: f.All(), network: n, moves: n.byLabel()}
	for _, m := range n.Moves {
		s.events = append(s.events, f.Event(m.Effects...))
	}
	s.silent = f.Relation(s.eventsOf(Silent))
	initial := make([]mdd.Condition, len(n.Final))
	final := make([]mdd.Condition, len(n.Final))
	for c, states := range n.Final {
		initial[c] = mdd.Condition{Variable: first + c, Values: []int{0}}
		final[c].Variable = first + c
		for state, ends := range states {
			if ends {
				final[c].Values = append(final[c].Values, state)
			}
		}
	}
	s.initial = f.Where(f.All(), initial...)
	s.Final = f.Where(f.All(), final...)
	return s
}

func (s *Space) explore() {
	all := s.Relation(s.events)
	reached := all.Forward(s.initial, s.All())
	s.Final = s.Intersection(s.Final, reached)
	s.Kept = reached
	if s.network.Completing {
		s.Kept = all.Backward(s.Final, reached)
		if s.network.Endless && s.Kept != reached {
			// A state that cannot complete leads only to others that cannot, so its endless paths stay among them.
			endless := all.Endless(s.Difference(reached, s.Kept))
			s.Kept = all.Backward(s.Union(s.Kept, endless), reached)
		}
	}
	s.trimmed = s.Kept != reached
}

// Relabel returns the same space with other labels. None may become Silent.
func (s *Space) Relabel(rename func(int) int) *Space {
	renamed := *s
	renamed.network = s.network.Relabel(rename)
	renamed.moves = renamed.network.byLabel()
	return &renamed
}

// Network is the network whose space this is.
func (s *Space) Network() Network { return s.network }

// Labels lists the labels of the moves, in order and without Silent.
func (s *Space) Labels() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.moves)), func(label int) bool { return label == Silent })
}

func (s *Space) eventsOf(labels ...int) (events []*mdd.Event) {
	for _, label := range labels {
		for _, move := range s.moves[label] {
			events = append(events, s.events[move])
		}
	}
	return events
}

// Start is the set to which the empty run leads. It is empty if there is no run.
func (s *Space) Start() mdd.Set { return s.silent.Forward(s.initial, s.Kept) }

// Step returns the set to which any one of the labels leads.
func (s *Space) Step(from mdd.Set, labels ...int) mdd.Set {
	events := s.eventsOf(labels...)
	if len(events) == 1 {
		return s.silent.Forward(s.Image(from, events[0]), s.Kept)
	}
	return s.silent.Forward(s.Relation(events).Image(from), s.Kept)
}

// Next picks the labels that can be taken from a set.
func (s *Space) Next(from mdd.Set, labels []int) (next []int) {
	enabled := s.Enabled(from, s.eventsOf(labels...))
	for _, label := range labels {
		own := enabled[:len(s.moves[label])]
		enabled = enabled[len(own):]
		if slices.Contains(own, true) && (!s.trimmed || s.Step(from, label) != mdd.Empty) {
			next = append(next, label)
		}
	}
	return next
}

// Meets tells whether two sets share a state.
func (s *Space) Meets(a, b mdd.Set) bool { return s.Intersection(a, b) != mdd.Empty }

// Offering returns the kept states from which one of the labels leads to a kept state.
func (s *Space) Offering(labels []int) mdd.Set {
	return s.Intersection(s.Kept, s.Relation(s.eventsOf(labels...)).Preimage(s.Kept))
}

// Reaching returns the kept states from which silent moves and the labels lead into a set.
func (s *Space) Reaching(goal mdd.Set, labels []int) mdd.Set {
	return s.Relation(append(s.eventsOf(labels...), s.eventsOf(Silent)...)).Backward(goal, s.Kept)
}

// Reached returns the kept states to which silent moves and the labels lead from a set.
func (s *Space) Reached(from mdd.Set, labels []int) mdd.Set {
	return s.Relation(append(s.eventsOf(labels...), s.eventsOf(Silent)...)).Forward(from, s.Kept)
}
