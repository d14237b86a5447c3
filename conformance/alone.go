package conformance

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// conformAlone compares one party's process with its part, and then checks that it is safe among partners who
// follow theirs. The causes from the index drawing on are remarks on the collaboration.
func (j *job) conformAlone(ctx context.Context, drawing int) error {
	m := j.newMatcher(slices.SortedFunc(maps.Keys(j.parties.Messages), cfsm.Interaction.Compare))
	party, err := j.findAlone(m)
	if err != nil {
		return err
	}
	machine, own, err := j.runsAlone(ctx, party.Role, m.messages[actual])
	if err != nil {
		return err
	}
	j.keepRemarksOn(party, drawing)
	part, err := meaning.Part(j.budget(ctx), j.plan.Runs, j.plan.Interactions, m.roles[party.Role])
	if err != nil {
		return err
	}
	// A process that messages start stands for one instance, where its part may have none or many.
	parts := []*lts.Nested{part}
	if party.Passive && part.Len() > 0 {
		once, err := meaning.OneInstance(j.budget(ctx), part.Automaton)
		if err != nil {
			return err
		}
		parts = append(parts, &lts.Nested{Automaton: once, Blocks: part.Blocks})
	}
	m.routes = slices.DeleteFunc(m.routes, func(route [2][]int) bool {
		return len(route[actual]) == 0 || m.messages[actual][route[actual][0]].From != party.Role && m.messages[actual][route[actual][0]].To != party.Role
	})
	c, err := m.settle(own, part, func(a *alphabet) (best *comparison, err error) {
		for _, part := range parts {
			c, err := j.compare(ctx, a, own, part)
			if err != nil {
				return nil, err
			}
			if best == nil || c.better(best) {
				best = c
			}
		}
		return best, nil
	})
	if err != nil {
		return err
	}
	if err := j.addDifferences(ctx, m, c); err != nil {
		return err
	}
	if err := j.amongParts(ctx, m, c.alphabet, machine, party.Passive); err != nil || j.Conforms == No || j.options.Relation != Bisimilar {
		return err
	}
	return j.chooseAlone(ctx, c, machine)
}

// findAlone finds the party by its name in the collaboration, or else in the choreography.
func (j *job) findAlone(m *matcher) (*meaning.Party, error) {
	party, err := findParty(j.parties.Cast, j.options.Participant)
	if agreed, problem := findParty(&j.plan.Cast, j.options.Participant); err != nil && problem == nil {
		for ours, theirs := range m.roles {
			if theirs == agreed.Role {
				party, err = j.parties.Party(ours), nil
			}
		}
	}
	if err == nil && m.roles[party.Role] == "" {
		if _, err = findParty(&j.plan.Cast, string(party.Role)); err == nil {
			err = &bpmn.Error{File: j.Choreography, Cause: string(party.Role) + " has no part in the choreography"}
		}
	}
	return party, err
}

// runsAlone returns a party's machine and its runs, labelled by the interactions.
func (j *job) runsAlone(ctx context.Context, role cfsm.Role, interactions []cfsm.Interaction) (machine *cfsm.Machine, runs *lts.Nested, err error) {
	for _, serial := range []bool{true, false} {
		if j.parties.model == nil {
			machine = j.parties.system.Machines[slices.IndexFunc(j.parties.system.Machines, func(m *cfsm.Machine) bool { return m.Role == role })]
		} else if machine, err = j.parties.model.Alone(ctx, role, serial && j.options.Relation != Bisimilar); err != nil {
			return nil, nil, err
		}
		var minimal *lts.Automaton
		if minimal, err = labelled(machine, interactions).Live().Minimal(j.budget(ctx)); err != nil {
			return nil, nil, err
		}
		if runs, err = minimal.Nest(j.budget(ctx)); !errors.Is(err, lts.ErrEntangled) {
			break
		}
	}
	return machine, runs, err
}

// labelled is the machine as an automaton over sorted interactions and brackets.
func labelled(m *cfsm.Machine, interactions []cfsm.Interaction) *lts.Automaton {
	a := automatonOf(m)
	for s, state := range m.States {
		for i, t := range state.Out {
			if t.Kind == cfsm.Mark {
				a.Edges[s][i].Label = t.Bracket
			} else if at, found := slices.BinarySearchFunc(interactions, m.Interaction(&t), cfsm.Interaction.Compare); found {
				a.Edges[s][i].Label = lts.Label(at)
			}
		}
	}
	return a
}

// keepRemarksOn drops the remarks that are about the other pools only.
func (j *job) keepRemarksOn(party *meaning.Party, from int) {
	if j.parties.model == nil {
		return
	}
	own := j.parties.model.Elements(party.Role)
	j.causes = slices.Concat(j.causes[:from], slices.DeleteFunc(j.causes[from:], func(c *cause) bool {
		return !slices.ContainsFunc(slices.Concat(c.findings[0].Elements, c.severs), func(id string) bool { return own[id] })
	}))
}

// amongParts gives the verdict on the machine together with the other participants' parts.
func (j *job) amongParts(ctx context.Context, m *matcher, a *alphabet, machine *cfsm.Machine, passive bool) error {
	ours := map[cfsm.Role]cfsm.Role{}
	for x, y := range m.roles {
		ours[y] = x
	}
	// The partners speak in the collaboration's names, so that findings do.
	names := slices.Clone(a.messages[agreed])
	for n, i := range names {
		if same, found := a.on(actual, a.labels[agreed][n]); found {
			names[n] = same
		} else {
			names[n] = cfsm.Interaction{From: cmp.Or(ours[i.From], i.From), To: cmp.Or(ours[i.To], i.To), Label: i.Label}
		}
	}
	system, present := &cfsm.System{}, map[cfsm.Role]bool{}
	// With a partner that the choreography does not know, the parts would only repeat that mismatch.
	strangers := slices.ContainsFunc(a.messages[actual], func(i cfsm.Interaction) bool {
		return i.From == machine.Role && m.roles[i.To] == "" || i.To == machine.Role && m.roles[i.From] == ""
	})
	for _, role := range j.plan.Roles() {
		if ours[role] == machine.Role || strangers {
			continue
		}
		flat, err := j.flatPart(ctx, j.plan.Runs, j.plan.Interactions, role)
		if err != nil {
			return err
		}
		partner := cfsm.MachineOf(cmp.Or(ours[role], role), flat, names)
		system.Machines, present[partner.Role] = append(system.Machines, partner), true
	}
	own := &cfsm.Machine{Role: machine.Role, States: slices.Clone(machine.States)}
	for s, state := range own.States {
		own.States[s].Out, own.States[s].Rest = slices.Clone(state.Out), state.Rest || passive && s == 0
		for i, t := range state.Out {
			step := &own.States[s].Out[i]
			if at, found := slices.BinarySearchFunc(a.messages[actual], machine.Interaction(&t), cfsm.Interaction.Compare); found {
				same, _ := a.on(actual, a.labels[actual][at])
				step.Label, step.Open = same.Label, !present[t.Peer]
			}
			if next := machine.States[t.To]; passive && next.Rest && len(next.Out) == 0 {
				step.To = 0
			}
		}
	}
	system.Machines = append(system.Machines, own)
	analysis, err := cfsm.NewAnalysis(system, j.search)
	if err != nil {
		return err
	}
	j.parties.system, j.parties.analysis, j.parties.partial = system, analysis, true
	return j.judge(ctx)
}

// chooseAlone asks that the party keeps each option for as long as its part does.
func (j *job) chooseAlone(ctx context.Context, c *comparison, machine *cfsm.Machine) error {
	j.Conforms = Undecided
	ours, err := labelled(machine, c.messages[actual]).Live().Undecided(j.budget(ctx))
	if err != nil {
		return err
	}
	theirs, err := c.runs[agreed].Flatten(j.budget(ctx))
	if err != nil {
		return err
	}
	return j.addEarlyChoice(ctx, c, ours.Relabel(c.rename(actual)), theirs)
}
