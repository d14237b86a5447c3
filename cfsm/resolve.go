package cfsm

import (
	"context"
	"slices"
	"strconv"
)

// resolver looks up the names in drafts.
type resolver struct {
	drafts []*draft
	byName map[string]int
	labels map[string]Label // the real names of messages, from pragmas
}

// resolve turns drafts into machines. A machine without a name goes by its number.
func resolve(ctx context.Context, drafts []*draft, labels map[string]Label) (*System, error) {
	r := resolver{drafts: drafts, byName: map[string]int{}, labels: labels}
	for i, d := range drafts {
		if d.name.text == "" {
			d.setName(strconv.Itoa(i))
		}
		if _, taken := r.byName[d.name.text]; taken {
			return nil, d.name.errorf("two machines are named %s", d.name)
		}
		r.byName[d.name.text] = i
	}
	system := &System{}
	for _, d := range drafts {
		m, err := r.machine(ctx, d)
		if err != nil {
			return nil, err
		}
		system.Machines = append(system.Machines, m)
	}
	return system, nil
}

func (r resolver) machine(ctx context.Context, d *draft) (*Machine, error) {
	m := &Machine{Role: Role(d.name.text)}
	var states interner[string]
	state := func(w word) int {
		n := states.of(w.text)
		if n == len(m.States) {
			m.States = append(m.States, State{At: []*Origin{stateOrigin(w)}})
		}
		return n
	}
	state(d.initial) // so that it is state 0
	for _, line := range d.transitions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t, err := r.transition(line)
		if err != nil {
			return nil, err
		}
		from := state(line.from)
		t.To = state(line.to)
		// A state is shown at its first transition, if it has one, rather than where it is first named.
		if len(m.States[from].Out) == 0 {
			m.States[from].At[0].Line = line.from.line
		}
		m.States[from].Out = append(m.States[from].Out, t)
	}
	if len(d.transitions) > 0 && !d.mentions(d.initial.text) {
		return nil, d.initial.errorf("the initial state %s is in no transition of this machine", d.initial)
	}
	for s, name := range states.values {
		rests, isNamed := d.rest[name]
		m.States[s].Rest = rests || !isNamed && len(m.States[s].Out) == 0
	}
	return m, nil
}

// transition resolves all but the states.
func (r resolver) transition(line *draftTransition) (Transition, error) {
	peer, err := r.peer(line.peer)
	if err != nil {
		return Transition{}, err
	}
	t := Transition{Kind: Send, Peer: peer, Label: Label(line.message.text), Origin: stateOrigin(line.from)}
	if line.sign.text == "?" {
		t.Kind = Receive
	}
	if label, renamed := r.labels[line.message.text]; renamed {
		t.Label = label
	}
	return t, nil
}

// peer reads a word as a machine's number if it can, since that is all the other tools know, and else as its name.
func (r resolver) peer(w word) (Role, error) {
	if n, err := strconv.Atoi(w.text); err == nil && n >= 0 && n < len(r.drafts) {
		return Role(r.drafts[n].name.text), nil
	}
	if _, known := r.byName[w.text]; !known {
		return "", w.errorf("there is no machine %s; machines count from 0", w)
	}
	return Role(w.text), nil
}

func (d *draft) mentions(state string) bool {
	return slices.ContainsFunc(d.transitions, func(t *draftTransition) bool {
		return t.from.text == state || t.to.text == state
	})
}

func stateOrigin(w word) *Origin { return &Origin{Name: w.text, Kind: "state", Line: w.line} }
