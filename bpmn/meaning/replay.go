package meaning

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/replay"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Replay plays a diagram of the conversation, as it was read back, against the token nets of the model's pools. It
// returns an error that names a run which only one of them has, if it finds one. It relies on no reduction and not on
// the conversation's runs. Small models are compared in full, and others by seeded runs. Without a model it does
// nothing. If the conversation has standstills, the diagram must have a task for each stuck end, named like it.
func (s *Synthesis) Replay(ctx context.Context, diagram *Performance) error {
	if !s.model.hasPools() {
		return nil
	}
	in := s.model.interpretation
	claim := replay.Claim{
		Diagram:  diagram.choreography.PlainNet(),
		Messages: s.conversation.Interactions,
		Names:    Spell(s.conversation.Interactions),
		Crossing: s.conversation.Crossing,
		Partial:  s.model.Analysis.Safety(ctx).Verdict == cfsm.Unsafe,
		Cut:      s.model.Crowded != nil,
		Loose:    s.conversation.Instances > 0,
	}
	for _, end := range s.ends() {
		claim.Standstills = append(claim.Standstills, end.Label)
	}
	claim.Bounded = s.conversation.Bound > 0
	claim.Pools, claim.Unattached = in.Players(s.conversation.Instances)
	return replay.Check(lts.NewBudget(ctx, 0), claim)
}
