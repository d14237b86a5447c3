package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Action is what a move of the net stands for. The zero Kind is a silent step.
type Action struct {
	Kind    cfsm.Kind
	Message cfsm.Interaction
	// Open says that the other end of the message is not modelled.
	Open bool
	// Answer names the branch that a decision takes.
	Answer string
	// Occasion says what the step needs, and Event tells apart the catches of one signal. A signal is Message.Label.
	Occasion cfsm.Occasion
	Event    string
	// Instance, unless 0, is the number of the only instance at the other end that the message is meant for or from.
	Instance int
	// Node is nil for the start and the end of the whole process.
	Node *flow.Node
	// Flow is the id of a choreography's message flow.
	Flow string
}

// IsMessage tells whether the action sends or receives.
func (a Action) IsMessage() bool { return a.Kind == cfsm.Send || a.Kind == cfsm.Receive }

// Phase is some messages of a node: all of them in any order, or any one.
type Phase struct {
	Actions []Action
	AnyOne  bool
}

// Messaging gives a flow graph its messages.
type Messaging interface {
	// Phases returns a node's messages before and after what the node contains.
	Phases(n *flow.Node, calls flow.CallStack) (before, after []Phase)
	// Decision is the action of leaving an exclusive gateway by a branch.
	Decision(gateway *flow.Node, branch *flow.SequenceFlow) Action
}

// LocalDecision is the action of a decision that nobody else sees.
func LocalDecision(gateway *flow.Node, branch *flow.SequenceFlow) Action {
	return Action{Kind: cfsm.Silent, Node: gateway, Answer: branch.Answer()}
}
