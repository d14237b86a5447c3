package network

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// States holds the reachable states of a network, for questions about its components and moves. It hides which
// components lie in pieces, and ignores labels and trimming. Look at Err before you believe any answer.
type States struct {
	*mdd.Forest
	// Final holds the reached states in which all components may end.
	Initial, Reached, Final mdd.Set
	Network                 Network

	pieces    [][]piece
	variables int
	events    [][]*mdd.Event // by move
	all       *mdd.Relation
}

// Search finds the states of a network. See [mdd.New] for check.
func Search(n Network, check func(states int) error) *States {
	cut, pieces := n.cut()
	touched := make([][]int, len(cut.Moves))
	for i, m := range cut.Moves {
		touched[i] = m.components()
	}
	f := mdd.New(cut.sizes(), mdd.Order(len(cut.Final), touched), check)
	s := &States{Forest: f, Network: n, pieces: pieces, variables: len(cut.Final)}
	s.Initial = f.Single(make([]int, s.variables))
	for _, m := range n.Moves {
		s.events = append(s.events, s.Events(m.Effects...))
	}
	s.all = f.Relation(slices.Concat(s.events...))
	s.Reached = s.all.Forward(s.Initial, f.All())
	s.Final = s.Ending(s.Reached, 0, len(n.Final))
	return s
}

// Events compiles effects on components. Together the events do what the effects do.
func (s *States) Events(effects ...mdd.Effect) []*mdd.Event {
	variants := [][]mdd.Effect{nil}
	for _, e := range effects {
		pieces := s.pieces[e.Variable]
		if pieces == nil {
			for i := range variants {
				variants[i] = append(variants[i], e)
			}
			continue
		}
		var longer [][]mdd.Effect
		for _, variant := range variants {
			for _, step := range e.Steps {
				longer = append(longer, slices.Concat(variant, stepBetween(pieces[step.From], pieces[step.To])))
			}
		}
		variants = longer
	}
	events := make([]*mdd.Event, len(variants))
	for i, variant := range variants {
		events[i] = s.Event(variant...)
	}
	return events
}

// EventsOf lists the events of the picked moves.
func (s *States) EventsOf(picked func(move int) bool) (events []*mdd.Event) {
	for move, own := range s.events {
		if picked(move) {
			events = append(events, own...)
		}
	}
	return events
}

// EventsOfMove lists the events of one move.
func (s *States) EventsOfMove(move int) []*mdd.Event { return s.events[move] }

// Offering returns the states of a set that enable one of the events.
func (s *States) Offering(set mdd.Set, events []*mdd.Event) mdd.Set {
	if len(events) == 1 {
		return s.Enabling(set, events[0])
	}
	return s.Relation(events).Enabling(set)
}

// After returns the states to which one of the events leads from a set.
func (s *States) After(set mdd.Set, events []*mdd.Event) mdd.Set {
	if len(events) == 1 {
		return s.Image(set, events[0])
	}
	return s.Relation(events).Image(set)
}

// Offered tells for each group of events whether some state of a set enables one of them.
func (s *States) Offered(set mdd.Set, groups [][]*mdd.Event) []bool {
	enabled := s.Enabled(set, slices.Concat(groups...))
	offered := make([]bool, len(groups))
	for i, group := range groups {
		offered[i] = slices.Contains(enabled[:len(group)], true)
		enabled = enabled[len(group):]
	}
	return offered
}

// Possible tells for each move whether some state of a set enables it.
func (s *States) Possible(set mdd.Set) []bool { return s.Offered(set, s.events) }

// Meets tells whether two sets share a state.
func (s *States) Meets(a, b mdd.Set) bool { return s.Intersection(a, b) != mdd.Empty }

// Having returns the states of a set in which each of the components from first up to past is in an allowed state.
func (s *States) Having(set mdd.Set, first, past int, allowed func(component, state int) bool) mdd.Set {
	var conditions []mdd.Condition
	for c := first; c < past; c++ {
		whole := mdd.Condition{Variable: c}
		for state := range s.Network.Final[c] {
			switch ok := allowed(c, state); {
			case ok:
				whole.Values = append(whole.Values, state)
			case s.pieces[c] != nil:
				p := s.pieces[c][state]
				conditions = append(conditions, mdd.Condition{Variable: p.variable, Values: []int{p.away}})
			}
		}
		if s.pieces[c] == nil && len(whole.Values) < len(s.Network.Final[c]) {
			conditions = append(conditions, whole)
		}
	}
	return s.Where(set, conditions...)
}

// Ending returns the states of a set in which the components from first up to past may end.
func (s *States) Ending(set mdd.Set, first, past int) mdd.Set {
	return s.Having(set, first, past, func(c, state int) bool { return s.Network.Final[c][state] })
}

// Occurring tells for each component and state whether it occurs in a set.
func (s *States) Occurring(set mdd.Set) [][]bool {
	values := s.Values(set)
	occurs := slices.Clone(values[:len(s.pieces)])
	for c, pieces := range s.pieces {
		if pieces != nil {
			occurs[c] = make([]bool, len(pieces))
		}
		for state, p := range pieces {
			occurs[c][state] = values[p.variable][p.here]
		}
	}
	return occurs
}

// Taken is a move of a run, with the step that each of its effects takes.
type Taken struct {
	Move  int
	Steps []mdd.Step
}

// Run returns a short run into a set of reached states, and the state of each component at its end. That is nil if
// the set is empty or the forest has stopped.
func (s *States) Run(to mdd.Set) (run []Taken, end []int) {
	// Sets find the shorter run, but in a large network they cost far more than the search did.
	const manyVariables = 48
	if state := s.Pick(to); state != nil && s.variables >= manyVariables {
		if run = s.walkTo(state); run != nil && s.Err() == nil {
			return run, s.decode(state)
		}
	}
	var moveOf []int
	for move, events := range s.events {
		moveOf = append(moveOf, slices.Repeat([]int{move}, len(events))...)
	}
	path, last := s.all.Path(s.Initial, to, s.Reached)
	if last == nil || s.Err() != nil {
		return nil, nil
	}
	end = s.decode(last)
	for _, event := range path {
		run = append(run, Taken{Move: moveOf[event]})
	}
	s.pickSteps(run, end)
	return run, end
}

// pickSteps fills in the steps of a run. Each component chooses by itself: a pass forwards finds where it can be, and
// a pass backwards how it gets to its end.
func (s *States) pickSteps(run []Taken, end []int) {
	possible := slices.Repeat([][]int{{0}}, len(end))
	options := make([][][]mdd.Step, len(run))
	for i, taken := range run {
		for _, e := range s.Network.Moves[taken.Move].Effects {
			var steps []mdd.Step
			var next []int
			for _, step := range e.Steps {
				if slices.Contains(possible[e.Variable], step.From) {
					steps = append(steps, step)
					next = append(next, step.To)
				}
			}
			options[i] = append(options[i], steps)
			possible[e.Variable] = next
		}
	}
	at := slices.Clone(end)
	for i, taken := range slices.Backward(run) {
		for j, e := range s.Network.Moves[taken.Move].Effects {
			arrives := func(step mdd.Step) bool { return step.To == at[e.Variable] }
			step := options[i][j][slices.IndexFunc(options[i][j], arrives)]
			run[i].Steps = append(run[i].Steps, step)
			at[e.Variable] = step.From
		}
	}
}
