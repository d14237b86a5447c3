package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// compared is a conversation of a system, held against the choreography.
type compared struct {
	// system has one party for each participant.
	system       *model.System
	conversation *cfsm.Conversation
	matching     *match.Matching
	comparison   *match.Comparison
	// causes say how names were matched.
	causes []finding.Cause
}

// compareInNearerOrder compares the system's usual conversation or, if that agrees for longer, the order of its sends.
//
// The order of the sends has all runs of the usual conversation. So it can only help where the choreography has more,
// and a pool that sends too early for the one does so for the other.
func compareInNearerOrder(ctx context.Context, c contract) (compared, error) {
	usual, err := compareConversation(ctx, c, c.system)
	if err != nil || !mayGainRuns(usual.comparison) {
		return usual, err
	}
	sent, err := compareConversation(ctx, c, c.system.InSendOrder())
	switch {
	case errors.Is(err, lts.ErrLimit) && ctx.Err() == nil:
		// An order that is too large to derive is none that a diagram shows, so the difference stands.
		return usual, nil
	case err != nil:
		return usual, err
	case sent.comparison.Better(usual.comparison):
		return sent, nil
	}
	return usual, nil
}

// mayGainRuns tells whether the system lacks a run for which it has all the messages.
func mayGainRuns(comparison *match.Comparison) bool {
	lacking := comparison.Only[match.Agreed]
	return lacking != nil &&
		(lacking.Next == lts.Tau || slices.Contains(comparison.Runs[match.Actual].Labels(), lacking.Next))
}

func compareConversation(ctx context.Context, c contract, system *model.System) (result compared, err error) {
	if result.system, err = system.AsParticipants(ctx, c.Settings); err != nil {
		return result, err
	}
	if result.conversation, err = result.system.Conversation(ctx); err != nil {
		return result, err
	}
	runs := result.conversation.Runs
	result.matching, result.causes, err = match.New(
		c.Budget(ctx), result.system, result.conversation.Interactions, c.agreed, c.Synonyms)
	if err != nil {
		return result, err
	}
	comparison, guesses, err := result.matching.Settle(runs, c.agreed.Runs,
		func(alphabet *match.Alphabet) (*match.Comparison, error) {
			return alphabet.Compare(c.Budget(ctx), runs, c.agreed.Runs, c.Relation)
		})
	result.comparison = comparison
	result.causes = append(result.causes, guesses...)
	return result, err
}
