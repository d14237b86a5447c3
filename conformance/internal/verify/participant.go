package verify

import (
	"context"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// conformParticipant compares one party's process with its part, and then checks that it is safe among partners who
// follow theirs.
func conformParticipant(ctx context.Context, c contract) (Report, error) {
	report := c.undecided()
	interactions := slices.SortedFunc(maps.Keys(c.system.Messages), cfsm.Interaction.Compare)
	matching, assumptions, err := match.New(c.Budget(ctx), c.system, interactions, c.agreed, c.Synonyms)
	if err != nil {
		return report, err
	}
	report.Causes = append(diagnose.Remarks(c.system.Remarks), assumptions...)
	party, err := findParticipant(c, matching)
	if err != nil {
		return report, err
	}
	machine, runs, err := runsAlone(ctx, c, party.Role, interactions)
	if err != nil {
		return report, err
	}
	report.Causes = concerning(c.system, party.Role, report.Causes)

	comparison, causes, err := compareWithPart(ctx, c, matching, party, runs)
	report.Causes = append(report.Causes, causes...)
	if err != nil {
		return report, err
	}
	report.Comparison = comparison
	report.Conforms = outcome.Whether(comparison.Agrees())
	causes, err = differences(ctx, c, matching, comparison)
	report.Causes = append(report.Causes, causes...)
	if err != nil {
		return report, err
	}
	if unlike := concerning(c.system, party.Role, matching.Markers(comparison)); len(unlike) > 0 {
		report.Conforms = outcome.No
		report.Causes = append(report.Causes, unlike...)
	}

	system, err := amongParts(ctx, c, matching, comparison.Alphabet, machine, party.Passive)
	if err != nil {
		return report, err
	}
	report.System = system
	report.Safety, causes, err = checkSafety(ctx, c.Request, system)
	report.Causes = append(report.Causes, causes...)
	if err == nil && report.Conforms == outcome.Yes && c.Relation == match.Bisimilar {
		report.Conforms, causes, err = participantChoosesAlike(ctx, c, comparison, machine)
		report.Causes = append(report.Causes, causes...)
	}
	report.ConformsWithinBound = report.Conforms == outcome.Yes && report.Safety.Cut
	return report, err
}

// findParticipant finds the party by its name in the collaboration, or else in the choreography.
func findParticipant(c contract, matching *match.Matching) (*meaning.Party, error) {
	party, err := model.Participant(c.system.Cast, c.Participant)
	if err != nil {
		agreed, unknown := model.Participant(&c.agreed.Cast, c.Participant)
		for role, counterpart := range matching.Roles {
			if unknown == nil && counterpart == agreed.Role {
				return c.system.Party(role), nil
			}
		}
		return nil, err
	}
	if matching.Roles[party.Role] != "" {
		return party, nil
	}
	if _, err := model.Participant(&c.agreed.Cast, string(party.Role)); err != nil {
		return nil, err
	}
	return nil, &bpmn.Error{File: c.agreed.Input.Name, Cause: string(party.Role) + " has no part in the choreography"}
}

// runsAlone returns a party's machine and its runs, labelled by the interactions. A wide pool keeps its threads unless
// the points of choice matter.
func runsAlone(
	ctx context.Context, c contract, role cfsm.Role, interactions []cfsm.Interaction,
) (*cfsm.Machine, *lts.Nested, error) {
	machine, err := c.system.Alone(ctx, role, c.Relation != match.Bisimilar)
	if err != nil {
		return nil, nil, err
	}
	if machine.Threads != nil {
		network := machine.Threads.Network(labelling(machine, interactions))
		network.Trim = lts.LiveRuns
		runs, err := network.Factor(c.Budget(ctx))
		return machine, runs, err
	}
	if len(model.SignalsCaughtBy(machine)) > 0 {
		runs, err := signalledRuns(ctx, c, machine, interactions)
		return machine, runs, err
	}
	minimal, err := labelled(machine, interactions).Live().Minimal(c.Budget(ctx))
	return machine, lts.Flat(minimal), err
}

// signalledRuns gives the runs of a machine that catches signals of its own. Not each of its paths is a run, since a
// catch needs a throw before it.
func signalledRuns(
	ctx context.Context, c contract, machine *cfsm.Machine, interactions []cfsm.Interaction,
) (*lts.Nested, error) {
	analysis, err := cfsm.NewAnalysisContext(ctx, &cfsm.System{Machines: []*cfsm.Machine{machine}}, c.Search)
	if err != nil {
		return nil, err
	}
	conversation, err := analysis.Conversation(ctx)
	if err != nil {
		return nil, err
	}
	return conversation.Runs.Rename(c.Budget(ctx), renumbering(conversation.Interactions, interactions))
}

// renumbering turns labels that index some interactions into labels that index all, which are sorted.
func renumbering(some, all []cfsm.Interaction) func(lts.Label) lts.Label {
	return func(l lts.Label) lts.Label {
		if l < 0 {
			return l
		}
		at, _ := model.IndexOf(all, some[l])
		return lts.Label(at)
	}
}

// labelling maps a machine's transitions to their places among sorted interactions, or to Tau.
func labelling(machine *cfsm.Machine, interactions []cfsm.Interaction) func(*cfsm.Transition) lts.Label {
	return func(t *cfsm.Transition) lts.Label {
		if at, found := model.IndexOf(interactions, machine.Interaction(t)); found {
			return lts.Label(at)
		}
		return lts.Tau
	}
}

// labelled is a machine without threads as an automaton over sorted interactions.
func labelled(machine *cfsm.Machine, interactions []cfsm.Interaction) *lts.Automaton {
	automaton := model.Graph(machine)
	label := labelling(machine, interactions)
	for s, state := range machine.States {
		for i := range state.Out {
			automaton.Edges[s][i].Label = label(&state.Out[i])
		}
	}
	return automaton
}

// concerning drops the causes that are about the other pools only.
func concerning(system *model.System, role cfsm.Role, causes []finding.Cause) []finding.Cause {
	if system.Pools == nil {
		return causes
	}
	own := system.Pools.Elements(role)
	return slices.DeleteFunc(causes, func(cause finding.Cause) bool {
		ids := slices.Concat(cause.Findings[0].Elements, cause.Severs)
		return !slices.ContainsFunc(ids, func(id string) bool { return own[id] })
	})
}

// compareWithPart compares a party's runs with its share of the choreography's.
func compareWithPart(
	ctx context.Context, c contract, matching *match.Matching, party *meaning.Party, runs *lts.Nested,
) (*match.Comparison, []finding.Cause, error) {
	part, err := meaning.Part(c.Budget(ctx), c.agreed.Runs, c.agreed.Interactions, matching.Roles[party.Role])
	if err != nil {
		return nil, nil, err
	}
	// A process that messages start stands for one instance, where its part may have none or many.
	acceptable := []*lts.Nested{part}
	if party.Passive && part.Len() > 0 {
		once, err := meaning.OneInstance(c.Budget(ctx), part.Automaton)
		if err != nil {
			return nil, nil, err
		}
		acceptable = append(acceptable, &lts.Nested{Automaton: once, Blocks: part.Blocks, Shapes: part.Shapes})
	}
	matching.Restrict(party.Role)
	return matching.Settle(runs, part, func(alphabet *match.Alphabet) (best *match.Comparison, err error) {
		for _, agreed := range acceptable {
			comparison, err := alphabet.Compare(c.Budget(ctx), runs, agreed, c.Relation)
			if err != nil {
				return nil, err
			}
			if comparison.Better(best) {
				best = comparison
			}
		}
		return best, nil
	})
}
