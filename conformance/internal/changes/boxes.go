package changes

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// isLoose tells whether a version has the message at a party's end, and nothing there says when: the end is the
// border of a modelled pool, or that of a black box while no step is at the other end either.
func (m *message) isLoose(side Side, p *party) bool {
	drawn := m.in[side]
	if drawn == nil || len(m.steps(side, p)) > 0 {
		return false
	}
	return !p.isBox(side) || len(drawn.Senders)+len(drawn.Receivers) == 0
}

// boxVersion is one version of a black box.
type boxVersion struct {
	*party
	side Side
}

// partOf returns a box's share of its version's conversation. It is nil if there is no run to learn it from.
func (c *comparison) partOf(box boxVersion) (*lts.Nested, error) {
	if part, known := c.parts[box]; known || c.runs[box.side].Len() == 0 {
		return part, nil
	}
	table := slices.Clone(c.table)
	for _, m := range c.messages {
		if m.touches(box.party) && m.isLoose(box.side, box.party) {
			table[m.label] = cfsm.Interaction{}
		}
	}
	part, err := meaning.Part(c.budget, c.runs[box.side], table, box.role)
	if err == nil {
		c.parts[box] = part
	}
	return part, err
}

// flatPart is [comparison.partOf] without blocks.
func (c *comparison) flatPart(box boxVersion) (*lts.Automaton, error) {
	part, err := c.partOf(box)
	if part == nil {
		return nil, err
	}
	return part.Flatten(c.budget.AtMost(plainStates))
}

// boxChange compares the parts of a black box or, where one is not known, only its messages.
func (c *comparison) boxChange(p *party) (_ *Change, err error) {
	change := changed("The black box %s has another part in the conversation.", p.role)
	var parts [2]*lts.Nested
	for _, side := range sides {
		if parts[side], err = c.partOf(boxVersion{p, side}); err != nil {
			return nil, err
		}
	}
	if parts[Old] == nil || parts[New] == nil {
		if slices.ContainsFunc(c.messages, func(m *message) bool { return m.touches(p) && !m.isCommon() }) {
			return change, nil
		}
		return nil, nil
	}
	for _, side := range []Side{New, Old} {
		d, err := lts.Compare(c.budget, parts[side], parts[side.other()], lts.Included)
		if err != nil {
			return nil, err
		}
		if d == nil {
			continue
		}
		if d.Next != lts.Tau {
			d.Run = append(d.Run, d.Next)
		}
		change.In = side
		change.Run = c.exchanges(side, d.Run)
		return change, nil
	}
	return nil, nil
}

// withStrictBoxes returns the machines of a mix, one instance at a time, with a machine for each black box whose part
// is known. It returns nil if there is no such box.
func (c *comparison) withStrictBoxes(s stage, mixed *cfsm.System) (*cfsm.System, error) {
	strict := &cfsm.System{}
	isStrict := map[cfsm.Role]bool{}
	for _, p := range c.parties {
		box := boxVersion{p, s.of(p)}
		if !p.isBox(box.side) {
			continue
		}
		machine, err := c.boxMachine(box)
		if err != nil {
			return nil, err
		}
		if machine != nil {
			isStrict[p.role] = true
			strict.Machines = append(strict.Machines, machine)
		}
	}
	if len(strict.Machines) == 0 {
		return nil, nil
	}
	var pools []*cfsm.Machine
	seen := map[cfsm.Role]bool{}
	for _, m := range mixed.Machines {
		// A further machine of a role only sends what no step sends or receives.
		if !isStrict[m.Role] && !seen[m.Role] {
			seen[m.Role] = true
			pools = append(pools, m)
		}
	}
	strict.Machines = append(pools, strict.Machines...)
	for i, machine := range strict.Machines {
		strict.Machines[i] = rewritten(machine, machine.Role, func(t *cfsm.Transition) {
			if t.Kind != cfsm.Send && t.Kind != cfsm.Receive || !isStrict[t.Peer] && !isStrict[machine.Role] {
				return
			}
			peer := c.partyCalled[t.Peer]
			m := c.messageCalled[machine.Interaction(t)]
			isWilling := peer.isBox(s.of(peer)) && !isStrict[t.Peer] && m.in[s.of(peer)] != nil
			t.Open = isWilling || m.isLoose(s.of(peer), peer)
		})
	}
	for _, p := range c.parties {
		if !seen[p.role] && !isStrict[p.role] {
			strict.Machines = append(strict.Machines, idle(p.role))
		}
	}
	return strict, nil
}

// boxMachine is nil for a box whose part is not known, or is empty.
func (c *comparison) boxMachine(box boxVersion) (*cfsm.Machine, error) {
	flat, err := c.flatPart(box)
	if flat == nil || !c.talks(box.side, box.party) {
		return nil, err
	}
	machine := cfsm.MachineOf(box.role, flat, c.table)
	allowIdling(machine)
	if box.side == Old {
		allowSilence(machine)
	}
	return machine, nil
}

// allowIdling lets a box whose part begins with a receipt never start, like a pool with a message start event. So a
// service can be set up before its first client calls it.
func allowIdling(box *cfsm.Machine) {
	start := box.States[0]
	if start.Rest || slices.ContainsFunc(start.Out, isSend) {
		return
	}
	// A loop that leads back to the beginning must not end there.
	again := len(box.States)
	box.States = append(box.States, cfsm.State{Out: slices.Clone(start.Out)})
	for _, state := range box.States {
		for i, t := range state.Out {
			if t.To == 0 {
				state.Out[i].To = again
			}
		}
	}
	box.States[0].Rest = true
}

func isSend(t cfsm.Transition) bool { return t.Kind == cfsm.Send }

// allowSilence lets a box leave out its sends wherever its part can also end or go on with a receipt. A partner that
// gave up waiting in the old version must not come to rely on the message.
func allowSilence(box *cfsm.Machine) {
	for s, state := range box.States {
		receives := slices.DeleteFunc(slices.Clone(state.Out), isSend)
		if len(receives) < len(state.Out) && (state.Rest || len(receives) > 0) {
			box.States[s].Out = append(box.States[s].Out, cfsm.Transition{To: len(box.States)})
			box.States = append(box.States, cfsm.State{Out: receives, Rest: state.Rest})
		}
	}
}

// withdrawnFrom marks the messages that a box's old part sends at some point where its new part does not.
func (c *comparison) withdrawnFrom(p *party) (_ map[lts.Label]bool, err error) {
	if withdrawn, known := c.withdrawn[p]; known || !p.isBox(Old) || !p.isBox(New) {
		return withdrawn, nil
	}
	var parts [2]*lts.Automaton
	for _, side := range sides {
		if parts[side], err = c.flatPart(boxVersion{p, side}); parts[side] == nil {
			return nil, err
		}
	}
	withdrawn := map[lts.Label]bool{}
	w := newWalk()
	for at := 0; at < len(w.pairs) && err == nil; at++ {
		for _, e := range parts[Old].Edges[w.pairs[at][Old]] {
			if next := parts[New].Next(w.pairs[at][New], e.Label); next >= 0 {
				w.reach(at, e.Label, e.To, next)
			} else {
				withdrawn[e.Label] = true
			}
		}
		err = c.budget.Check(len(w.pairs))
	}
	c.withdrawn[p] = withdrawn
	return withdrawn, err
}
