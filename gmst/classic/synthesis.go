package classic

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Synthesise builds a well-formed global type with the traces of a system of basic, multiparty compatible
// machines. Otherwise its error wraps ErrNoType and says why there is none. A machine may rest where it waits for a
// message, provided that the type tells it whether one comes.
func Synthesise(ctx context.Context, system *cfsm.System, maxStates int) (*Global, error) {
	analysis, err := cfsm.NewAnalysisContext(ctx, system, cfsm.Options{MaxStates: maxStates})
	if err != nil {
		return nil, err
	}
	s := &synthesis{index: map[cfsm.Role]int{}, open: map[string][]visit{}}
	for i, machine := range system.Machines {
		m, err := basic(ctx, machine, true)
		if err != nil {
			return nil, err
		}
		s.machines = append(s.machines, m)
		s.index[m.Role] = i
	}
	violations, err := analysis.Compatibility(ctx)
	if err != nil {
		return nil, err
	}
	if len(violations) > 0 {
		return nil, fmt.Errorf("%w: %s breaks %s", ErrNoType, violations[0].Machine.Role, violations[0].Condition)
	}
	initial := make([]int, len(s.machines))
	neverSent := make([]int, len(s.machines)) // depth 0, before the root
	g := &Global{s.build(initial, neverSent, 1)}
	if s.size > maxTerms {
		return nil, errTooLarge
	}
	if err := g.WellFormed(ctx); err != nil {
		return nil, err
	}
	return g, nil
}

// synthesis plays the machines synchronously, and writes down each exchange.
type synthesis struct {
	treeBuilder
	machines []*cfsm.Machine
	index    map[cfsm.Role]int
	// open holds the configurations on the path from the root.
	open map[string][]visit
}

// visit is a time that the path came to a configuration.
type visit struct {
	binder *term
	depth  int
}

// build returns the type from a tuple of states; lastSent holds the depth at which each machine last sent. Serving the
// sender that has waited longest, and closing a loop only when no sender was left out of it, keeps every run. Else
// "A -> B" in a loop would keep an independent "C -> D" out of the type for ever.
func (s *synthesis) build(states, lastSent []int, depth int) *term {
	sender, found := s.longestWaiting(states, lastSent)
	if !found {
		return &term{}
	}
	key := fmt.Sprint(states)
	for _, earlier := range slices.Backward(s.open[key]) {
		if lastSent[sender] >= earlier.depth {
			return s.variable(earlier.binder)
		}
	}
	binder, choice := &term{}, &term{}
	s.open[key] = append(s.open[key], visit{binder: binder, depth: depth})
	lastSent = slices.Clone(lastSent)
	lastSent[sender] = depth
	for _, send := range s.transitions(states, sender) {
		receiver := s.index[send.Peer]
		for _, receive := range s.transitions(states, receiver) {
			if receive.Label != send.Label || !s.grow() {
				continue
			}
			after := slices.Clone(states)
			after[sender] = send.To
			after[receiver] = receive.To
			choice.branches = append(choice.branches, branch{
				Interaction: s.machines[sender].Interaction(&send),
				next:        s.build(after, lastSent, depth+1),
			})
		}
	}
	s.open[key] = s.open[key][:len(s.open[key])-1]
	return s.bind(binder, choice)
}

func (s *synthesis) transitions(states []int, machine int) []cfsm.Transition {
	return s.machines[machine].States[states[machine]].Out
}

// longestWaiting returns, of the machines that are ready, the one whose last send is earliest.
func (s *synthesis) longestWaiting(states, lastSent []int) (sender int, found bool) {
	for machine := range s.machines {
		if s.ready(states, machine) && (!found || lastSent[machine] < lastSent[sender]) {
			sender = machine
			found = true
		}
	}
	return sender, found
}

// ready tells whether the machine sends and its peer is waiting for it. In a basic machine all transitions of a state
// have one direction and one peer, so the first tells.
func (s *synthesis) ready(states []int, machine int) bool {
	sends := s.transitions(states, machine)
	if len(sends) == 0 || sends[0].Kind != cfsm.Send {
		return false
	}
	receives := s.transitions(states, s.index[sends[0].Peer])
	return len(receives) > 0 && receives[0].Kind == cfsm.Receive && receives[0].Peer == s.machines[machine].Role
}
