package cfsm

import "fmt"

// Basic returns nil if the machine is deterministic, directed and without mixed states, else the reason.
func (m *Machine) Basic() error {
	for s, state := range m.States {
		target := map[Label]int{}
		for _, t := range state.Out {
			first := state.Out[0]
			to, repeated := target[t.Label]
			switch {
			case !t.Kind.carriesMessage():
				return fmt.Errorf("%s takes a silent step in state %d", m.Role, s)
			case t.Kind != first.Kind:
				return fmt.Errorf("%s can both send and receive (%q and %q) in state %d",
					m.Role, first.Label, t.Label, s)
			case t.Peer != first.Peer:
				return fmt.Errorf("%s can talk to both %s and %s in state %d", m.Role, first.Peer, t.Peer, s)
			case repeated && to != t.To:
				return fmt.Errorf("%s has two transitions for %q in state %d", m.Role, t.Label, s)
			}
			target[t.Label] = t.To
		}
	}
	return nil
}
