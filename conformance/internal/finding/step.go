package finding

import "github.com/bpmnchor/bpmnchor/cfsm"

// Action is the kind of a Step.
type Action string

// The kinds of step. An Exchange is a message that is received as it is sent; Proceed is any step without a message.
const (
	Send     Action = "send"
	Receive  Action = "receive"
	Exchange Action = "exchange"
	Proceed  Action = "proceed"
)

// Step is one step of a run.
type Step struct {
	Action      Action
	Participant cfsm.Role
	// Instance numbers the participant's instances from 1, if the run has several.
	// PeerInstance does the same for the other end of the message, if that is known.
	Instance, PeerInstance int
	// Message is the zero value for Proceed.
	Message cfsm.Interaction
	// Origin is the element that takes the step, if it is in a file.
	Origin *cfsm.Origin
	// Text says it as a sentence.
	Text string
	// Stands lists where the participant is afterwards, and Flows the ids of the message's flows.
	Stands []*cfsm.Origin
	Flows  []string
	// Instant says that the message is never in flight: it is exchanged, or its other end is not modelled.
	Instant bool
	// Shared says that the step may concern other participants without a message: a signal, or a shared decision.
	Shared bool
}
