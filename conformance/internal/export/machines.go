package export

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/dot"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// fromMachines makes the writer of a format that shows the machines of all parties.
func fromMachines(write func(context.Context, Source, *cfsm.System) (Output, error)) Writer {
	return func(ctx context.Context, source Source) (Output, error) {
		if source.Participant != "" {
			const cause = "machines refer to each other, so they are written together; " +
				"for one participant use --to local"
			return Output{}, &bpmn.Error{Cause: cause}
		}
		system, err := minimalMachines(ctx, source)
		if err != nil {
			return Output{}, err
		}
		output, err := write(ctx, source, system)
		output.Causes = append(omissions(ctx, source), output.Causes...)
		return output, err
	}
}

// omissions warns of what one machine for each party cannot show.
func omissions(ctx context.Context, source Source) []finding.Cause {
	causes := omittedSignals(source)
	if source.Choreography != nil {
		return causes
	}
	if overlaps, err := source.System.Analysis.Overlaps(ctx); overlaps || err != nil {
		text := "This format has one machine for each party, so it cannot show instances side by side. " +
			"--to bpmn and --to global give the model's own runs."
		causes = append(causes, finding.Alone(finding.New(rule.Approximation, text, &source.System.Origin)))
	}
	return causes
}

// omittedSignals warns that machines and types lack the signals which keep the pools in step.
func omittedSignals(source Source) []finding.Cause {
	if source.Choreography != nil {
		return nil
	}
	signals := source.System.Signals()
	if len(signals) == 0 {
		return nil
	}
	text := fmt.Sprintf("This format cannot show signals, so it leaves out %s. The parties are written as if a signal "+
		"could come at any moment, and may then do more than the model does. "+
		"--to bpmn and --to global give the model's own runs.", meaning.List(signals, "and"))
	return []finding.Cause{finding.Alone(finding.New(rule.Approximation, text, &source.System.Origin))}
}

func writeMachineGraphs(_ context.Context, _ Source, system *cfsm.System) (Output, error) {
	return Output{Data: dot.Machines(system)}, nil
}

// minimalMachines returns a minimal deterministic machine for each party.
func minimalMachines(ctx context.Context, source Source) (*cfsm.System, error) {
	system := &cfsm.System{}
	if c := source.Choreography; c != nil {
		for _, role := range c.Roles() {
			part, err := model.FlatPart(source.Budget(ctx), c.Runs, c.Interactions, role)
			if err != nil {
				return nil, err
			}
			system.Machines = append(system.Machines, cfsm.MachineOf(role, part, c.Interactions))
		}
		return system, nil
	}
	whole, err := source.System.Whole(ctx)
	if err != nil {
		return nil, err
	}
	for _, party := range source.System.Parties {
		runs, interactions, err := runsOf(ctx, source, whole, party)
		if err != nil {
			return nil, err
		}
		system.Machines = append(system.Machines, cfsm.MachineOf(party.Role, runs, interactions))
	}
	return system, nil
}

// runsOf returns a party's own runs. A black box has none, so it gets its part of the conversation.
func runsOf(
	ctx context.Context, source Source, whole *cfsm.System, party *meaning.Party,
) (*lts.Automaton, []cfsm.Interaction, error) {
	if !party.BlackBox {
		return model.Machine(whole, party.Role).Automaton(ctx, source.Search.MaxStates)
	}
	conversation, err := source.System.Conversation(ctx)
	if err != nil {
		return nil, nil, err
	}
	part, err := model.FlatPart(source.Budget(ctx), conversation.Runs, conversation.Interactions, party.Role)
	return part, conversation.Interactions, err
}
