package export

import (
	"context"
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// conversationOf returns the runs that a model stands for. The fidelity is empty for a choreography's own.
func conversationOf(ctx context.Context, source Source) (*cfsm.Conversation, Fidelity, error) {
	if c := source.Choreography; c != nil {
		if c.Runs.Len() == 0 {
			return nil, "", inexpressible("%w", errNoRun)
		}
		return &cfsm.Conversation{Interactions: c.Interactions, Runs: c.Runs}, "", nil
	}
	if len(source.System.Messages) == 0 {
		const cause = "no message passes between pools in this model, so there is no choreography to draw"
		return nil, "", &bpmn.Error{Line: source.System.Origin.Line, Cause: cause}
	}
	if source.Silent {
		return nil, "", inexpressible("no message is ever exchanged, so there is no conversation to write")
	}
	source.Announce("deriving the conversation")
	shown, err := source.inOrder().AsParticipants(ctx, source.Settings)
	if err != nil {
		return nil, "", err
	}
	conversation, err := shown.Conversation(ctx)
	switch {
	case err != nil:
		return nil, "", err
	case len(shown.Messages) == 0:
		return nil, "", inexpressible("all messages stay inside one participant, so there is no conversation to write")
	case conversation.Runs.Len() == 0:
		return nil, "", inexpressible("%w", errNoRun)
	case source.Safety == cfsm.Unsafe:
		return conversation, Partial, nil
	case conversation.Crossing || source.Safety == cfsm.Bounded:
		return conversation, SendOrder, nil
	}
	return conversation, Exact, nil
}

// caption says on the diagram what it does not show.
func caption(fidelity Fidelity, order Order, c *cfsm.Conversation) string {
	var parts []string
	if len(c.Standstills) > 0 {
		parts = append(parts, "Partial: the collaboration is unsafe. Runs that do not complete are drawn as far as "+
			"they go, up to a red end that says what goes wrong.")
		order = Sent
	} else if fidelity == Partial {
		parts = append(parts, "Partial: the collaboration is unsafe. This diagram shows only the runs that complete.")
	}
	if len(c.Runs.Labels()) == 0 {
		parts = append(parts, "No run that completes has a message.")
	}
	if c.Crossing && order == Sent {
		parts = append(parts, "The diagram shows the order in which messages are sent.")
	} else if c.Crossing {
		parts = append(parts, "Messages can cross, so the diagram shows the order in which they are sent.")
	}
	if c.InTurn {
		parts = append(parts, "More instances can run side by side than this diagram shows.")
	}
	if c.Bound > 0 {
		parts = append(parts, fmt.Sprintf("It covers runs in which at most %d messages wait on a channel.", c.Bound))
	} else if fidelity == SendOrder && !c.Crossing {
		parts = append(parts, "The check was bounded, so the collaboration may have further runs.")
	}
	return strings.Join(parts, " ")
}

// namer names the labels of a conversation's runs.
func namer(c *cfsm.Conversation) func(lts.Label) string {
	return func(label lts.Label) string {
		if standstill := int(label) - len(c.Interactions); standstill >= 0 {
			return c.Standstills[standstill]
		}
		return c.Interactions[label].String()
	}
}
