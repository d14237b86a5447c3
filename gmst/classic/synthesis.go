package classic

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Synthesise builds a well-formed global type with the traces of a system of basic, multiparty compatible
// machines. Otherwise its error wraps ErrNoType and says why there is none.
func Synthesise(ctx context.Context, system *cfsm.System, maxStates int) (*Global, error) {
	analysis, err := cfsm.NewAnalysis(system, cfsm.Options{MaxStates: maxStates})
	if err != nil {
		return nil, err
	}
	s := &synthesis{index: map[cfsm.Role]int{}, open: map[string][]visit{}}
	for i, machine := range system.Machines {
		m, err := basic(ctx, machine)
		if err != nil {
			return nil, err
		}
		s.machines, s.index[m.Role] = append(s.machines, m), i
	}
	violations, err := analysis.Compatibility(ctx)
	if err != nil {
		return nil, err
	}
	if len(violations) > 0 {
		return nil, fmt.Errorf("%w: %s breaks %s", ErrNoType, violations[0].Machine.Role, violations[0].Condition)
	}
	g := &Global{s.build(make([]int, len(s.machines)), make([]int, len(s.machines)), 1)}
	if s.size > maxTerms {
		return nil, errTooLarge
	}
	if err := g.WellFormed(ctx); err != nil {
		return nil, err
	}
	return g, nil
}

type synthesis struct {
	treeBuilder
	machines []*cfsm.Machine
	index    map[cfsm.Role]int
	// open holds the configurations on the path from the root.
	open map[string][]visit
}

type visit struct {
	binder *term
	depth  int
}

// build returns the type from a tuple of states; last holds the depth at which each machine last sent. Serving the
// sender that has waited longest, and closing a loop only when no sender was left out of it, keeps every run.
func (s *synthesis) build(states, last []int, depth int) *term {
	sender := -1
	for p := range s.machines {
		if s.ready(states, p) && (sender < 0 || last[p] < last[sender]) {
			sender = p
		}
	}
	if sender < 0 {
		return &term{}
	}
	key := fmt.Sprint(states)
	for _, earlier := range slices.Backward(s.open[key]) {
		if last[sender] >= earlier.depth {
			return s.variable(earlier.binder)
		}
	}
	binder, t := &term{}, &term{}
	s.open[key] = append(s.open[key], visit{binder, depth})
	last = slices.Clone(last)
	last[sender] = depth
	for _, send := range s.machines[sender].States[states[sender]].Out {
		receiver, next := s.index[send.Peer], slices.Clone(states)
		for _, receive := range s.machines[receiver].States[states[receiver]].Out {
			if receive.Label == send.Label && s.grow() {
				next[sender], next[receiver] = send.To, receive.To
				t.branches = append(t.branches, branch{Interaction: s.machines[sender].Interaction(&send), next: s.build(next, last, depth+1)})
			}
		}
	}
	s.open[key] = s.open[key][:len(s.open[key])-1]
	return s.bind(binder, t)
}

// ready tells whether the machine sends and its peer is waiting for it.
func (s *synthesis) ready(states []int, p int) bool {
	sends := s.machines[p].States[states[p]].Out
	if len(sends) == 0 || sends[0].Kind != cfsm.Send {
		return false
	}
	q := s.index[sends[0].Peer]
	receives := s.machines[q].States[states[q]].Out
	return len(receives) > 0 && receives[0].Kind == cfsm.Receive && receives[0].Peer == s.machines[p].Role
}
