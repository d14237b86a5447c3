package verify

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// systemChoosesAlike tells whether a system with the agreed runs also makes its choices at the agreed points.
func systemChoosesAlike(
	ctx context.Context, c contract, comparison *match.Comparison, conversation *cfsm.Conversation,
) (outcome.Answer, []finding.Cause, error) {
	if conversation.Bound > 0 {
		text := fmt.Sprintf("It stays undecided whether the choices are made at the same points. "+
			"The runs agree while at most %d messages wait on a channel, but more can pile up. "+
			"Let the sender wait for a reply, or use --relation equal.", conversation.Bound)
		return outcome.Undecided, []finding.Cause{limitReached(text, c.system)}, nil
	}
	actual, err := commitments(ctx, c, conversation)
	if err != nil {
		return outcome.Undecided, nil, err
	}
	agreed, err := c.agreed.Commitments(ctx)
	if err != nil {
		return outcome.Undecided, nil, err
	}
	actual = actual.Relabel(comparison.Rename(match.Actual))
	agreed = agreed.Relabel(comparison.Rename(match.Agreed))
	return bisimilar(ctx, c, comparison, actual, agreed)
}

// commitments shows when the parties choose, in runs of the same sort as the conversation's.
func commitments(ctx context.Context, c contract, conversation *cfsm.Conversation) (*lts.Automaton, error) {
	whole, err := c.system.Whole(ctx)
	if err != nil {
		return nil, err
	}
	if conversation.Crossing {
		return whole.SendCommitments(ctx, c.Search)
	}
	return whole.Commitments(ctx, c.Search.MaxStates)
}

// participantChoosesAlike tells whether a party keeps each option for as long as its part does.
func participantChoosesAlike(
	ctx context.Context, c contract, comparison *match.Comparison, machine *cfsm.Machine,
) (outcome.Answer, []finding.Cause, error) {
	actual, err := commitmentsAlone(ctx, c, machine, comparison.Messages[match.Actual])
	if err != nil {
		return outcome.Undecided, nil, err
	}
	agreed, err := comparison.Runs[match.Agreed].Flatten(c.Budget(ctx))
	if err != nil {
		return outcome.Undecided, nil, err
	}
	return bisimilar(ctx, c, comparison, actual.Relabel(comparison.Rename(match.Actual)), agreed)
}

// commitmentsAlone shows when a party chooses, in runs that are labelled by the interactions.
func commitmentsAlone(
	ctx context.Context, c contract, machine *cfsm.Machine, interactions []cfsm.Interaction,
) (*lts.Automaton, error) {
	if len(model.SignalsCaughtBy(machine)) == 0 {
		return labelled(machine, interactions).Live().Undecided(c.Budget(ctx))
	}
	alone := &cfsm.System{Machines: []*cfsm.Machine{machine}}
	runs, err := alone.Commitments(ctx, c.Search.MaxStates)
	if err != nil {
		return nil, err
	}
	return runs.Relabel(renumbering(alone.Interactions(), interactions)), nil
}

func bisimilar(
	ctx context.Context, c contract, comparison *match.Comparison, actual, agreed *lts.Automaton,
) (outcome.Answer, []finding.Cause, error) {
	difference, err := lts.Bisimilar(c.Budget(ctx), actual, agreed)
	if err != nil {
		return outcome.Undecided, nil, err
	}
	if difference == nil {
		return outcome.Yes, nil, nil
	}
	f := wording{contract: c, comparison: comparison}.earlyChoice(difference)
	return outcome.No, []finding.Cause{finding.Alone(f)}, nil
}
