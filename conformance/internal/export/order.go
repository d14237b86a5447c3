package export

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Order is the moment of a message that places it in a conversation.
type Order string

// The orders.
const (
	Received Order = "received"
	Sent     Order = "sent"
)

// inOrder is the system, with its conversation in the order that is asked for.
func (s Source) inOrder() *model.System {
	if s.Order == Sent {
		return s.System.InSendOrder()
	}
	return s.System
}

// succession is two messages in a row, of which the sender of the later has no part in the earlier.
type succession struct{ earlier, later cfsm.Interaction }

// noteOrder says so if a system's diagram has an order that a check of it calls unenforceable. It names one pair of
// messages: if there is one, a pair that the order of the sends takes apart.
func noteOrder(ctx context.Context, source Source, s synthesis, played *meaning.Performance) ([]finding.Cause, error) {
	if source.Choreography != nil {
		return nil, nil
	}
	found, err := successions(ctx, s, played)
	if len(found) == 0 {
		return nil, err
	}
	system := source.System
	if system.IsGrouped() {
		system = &model.System{Cast: system.GroupedCast(), Machines: system.Machines}
	}
	sendsEarly := func(pair succession) bool {
		return !s.conversation.Crossing && system.ActsUnprompted(pair.later.From)
	}
	pair := found[max(0, slices.IndexFunc(found, sendsEarly))]
	sender := pair.later.From
	text := fmt.Sprintf(`The diagram shows an order of "%s" and "%s" that may not hold. It has %s before %s, `,
		pair.earlier.Label, pair.later.Label, phrase.Messages(pair.earlier), phrase.Messages(pair.later))
	switch {
	case sendsEarly(pair):
		text += fmt.Sprintf("which is the order of receipt. %s is not told of the first, so it may send the second "+
			"before. Use --order sent to show only orders that the parties enforce.", sender)
	case system.Party(sender).BlackBox:
		text += fmt.Sprintf("which is the order of receipt. %s is not told of the first, and is a black box, so even "+
			"--order sent cannot show when it sends. Draw its process, or send it a message.", sender)
	case system.ActsUnprompted(sender):
		text += fmt.Sprintf("though %s has no part in the first. Gateways cannot always set two messages "+
			"side by side, so the other order may stand on another branch.", sender)
	default:
		text += fmt.Sprintf("though %s has no part in the first. A signal may keep that order, which the diagram "+
			"does not show.", sender)
		if !s.conversation.Crossing {
			text += " Use --order sent to show only orders that the parties enforce."
		}
	}
	later, earlier := model.Message(system.Cast, pair.later), model.Message(system.Cast, pair.earlier)
	at := slices.Concat(later.Senders, later.Flows, earlier.Senders, earlier.Flows)
	return []finding.Cause{finding.Alone(finding.New(rule.OrderOfReceipt, text, at...))}, nil
}

// successions lists the pairs for which the played diagram breaks the standard's rule on sequences.
func successions(ctx context.Context, s synthesis, played *meaning.Performance) ([]succession, error) {
	remarks, err := played.UnenforceableContext(ctx)
	if len(remarks) == 0 {
		return nil, err
	}
	carried := map[string]cfsm.Interaction{}
	for i, spelt := range meaning.Spell(s.conversation.Interactions) {
		for _, flow := range model.Message(&played.Cast, spelt).Flows {
			carried[flow.ID] = s.conversation.Interactions[i]
		}
	}
	tasks := map[string]*bpmn.Node{}
	for _, n := range s.document.Choreographies[0].Nodes {
		tasks[n.ID] = n
	}
	var found []succession
	for _, remark := range remarks {
		// A remark on a gateway has only that, and one on a sequence has the later task and then the earlier.
		if len(remark.At) == 2 {
			later, earlier := tasks[remark.At[0].ID].MessageFlows, tasks[remark.At[1].ID].MessageFlows
			found = append(found, succession{earlier: carried[earlier[len(earlier)-1]], later: carried[later[0]]})
		}
	}
	return found, nil
}
