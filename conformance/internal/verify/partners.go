package verify

import (
	"cmp"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// amongParts returns the system of one party's machine and the other participants' parts.
func amongParts(
	ctx context.Context, c contract, matching *match.Matching, alphabet *match.Alphabet,
	machine *cfsm.Machine, passive bool,
) (*model.System, error) {
	partners, err := partnersOf(ctx, c, matching, alphabet, machine.Role)
	if err != nil {
		return nil, err
	}
	machines := &cfsm.System{Machines: partners}
	own := facing(machines, alphabet, machine, passive)
	machines.Machines = append(machines.Machines, own)
	analysis, err := cfsm.NewAnalysisContext(ctx, machines, c.Search)
	if err != nil {
		return nil, err
	}
	system := *c.system
	system.Machines = machines
	system.Analysis = analysis
	system.Partial = true
	return &system, nil
}

// partnersOf returns a machine for the part of each other participant. They speak in the collaboration's names, so
// that findings do.
func partnersOf(
	ctx context.Context, c contract, matching *match.Matching, alphabet *match.Alphabet, role cfsm.Role,
) (partners []*cfsm.Machine, err error) {
	// With a partner that the choreography does not know, the parts would only repeat that mismatch.
	withStranger := func(i cfsm.Interaction) bool {
		return i.From == role && matching.Roles[i.To] == "" || i.To == role && matching.Roles[i.From] == ""
	}
	if slices.ContainsFunc(alphabet.Messages[match.Actual], withStranger) {
		return nil, nil
	}
	actualRoles := map[cfsm.Role]cfsm.Role{}
	for actual, agreed := range matching.Roles {
		actualRoles[agreed] = actual
	}
	actualName := func(agreed cfsm.Role) cfsm.Role { return cmp.Or(actualRoles[agreed], agreed) }
	var names []cfsm.Interaction
	for n, i := range alphabet.Messages[match.Agreed] {
		name, found := alphabet.On(match.Actual, alphabet.Labels[match.Agreed][n])
		if !found {
			name = cfsm.Interaction{From: actualName(i.From), To: actualName(i.To), Label: i.Label}
		}
		names = append(names, name)
	}
	for _, partner := range c.agreed.Roles() {
		if actualRoles[partner] == role {
			continue
		}
		part, err := meaning.Part(c.Budget(ctx), c.agreed.Runs, c.agreed.Interactions, partner)
		if err != nil {
			return nil, err
		}
		machine, err := model.PartMachine(c.Budget(ctx), actualName(partner), part, names)
		if err != nil {
			return nil, err
		}
		partners = append(partners, machine)
	}
	return partners, nil
}

// facing copies a machine so that it talks to the partners. Messages that are taken as the same get one name. A
// passive machine serves repeatedly.
func facing(partners *cfsm.System, alphabet *match.Alphabet, machine *cfsm.Machine, passive bool) *cfsm.Machine {
	present := map[cfsm.Role]bool{}
	for _, partner := range partners.Machines {
		present[partner.Role] = true
	}
	connect := func(t *cfsm.Transition) {
		if at, found := model.IndexOf(alphabet.Messages[match.Actual], machine.Interaction(t)); found {
			name, _ := alphabet.On(match.Actual, alphabet.Labels[match.Actual][at])
			t.Label = name.Label
			t.Open = !present[t.Peer]
		}
	}
	if machine.Threads != nil {
		threads := &cfsm.Threads{States: machine.Threads.States, Moves: slices.Clone(machine.Threads.Moves)}
		for i := range threads.Moves {
			connect(&threads.Moves[i].Transition)
		}
		if passive {
			serveRepeatedlyByThreads(threads)
		}
		threads.Product = func(budget lts.Budget) (*cfsm.Machine, error) {
			whole, err := machine.Threads.Product(budget)
			if err != nil {
				return nil, err
			}
			return facing(partners, alphabet, whole, passive), nil
		}
		return threads.Machine(machine.Role)
	}
	own := &cfsm.Machine{Role: machine.Role, States: slices.Clone(machine.States)}
	for s := range own.States {
		own.States[s].Out = slices.Clone(own.States[s].Out)
		for i := range own.States[s].Out {
			connect(&own.States[s].Out[i])
		}
	}
	if passive {
		serveRepeatedly(own)
	}
	return own
}

// serveRepeatedlyByThreads is [serveRepeatedly] for the threads of a pool, of which the first is the last to end.
// It changes only the moves in place.
func serveRepeatedlyByThreads(threads *cfsm.Threads) {
	first := slices.Clone(threads.States[0])
	for i, move := range threads.Moves {
		threads.Moves[i].Steps = slices.Clone(move.Steps)
		for at, step := range move.Steps {
			if step.Component == 0 && first[step.To].Rest {
				threads.Moves[i].Steps[at].To = 0
			}
		}
	}
	first[0].Rest = true
	threads.States = append([][]cfsm.ThreadState{first}, threads.States[1:]...)
}

// serveRepeatedly lets the machine of one instance never start, and start again whenever it has ended.
func serveRepeatedly(machine *cfsm.Machine) {
	for _, state := range machine.States {
		for i, t := range state.Out {
			if next := machine.States[t.To]; next.Rest && len(next.Out) == 0 {
				state.Out[i].To = 0
			}
		}
	}
	machine.States[0].Rest = true
}
