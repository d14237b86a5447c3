package flow

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Node is an event, an activity or a gateway in its graph.
type Node struct {
	*bpmn.Node
	Owner  *Graph
	Origin *cfsm.Origin
	// Parent is the sub-process that the node is drawn in, or nil.
	Parent   *Node
	Children []*Node
	// Boundaries are an activity's boundary events, and AttachedTo is a boundary event's activity.
	Boundaries []*Node
	AttachedTo *Node
	In, Out    []*SequenceFlow
	// Callee is what a call runs, if that is at hand.
	Callee *Graph
	// Sends and Awaits are the messages that the node itself names.
	Sends, Awaits Address
	// Rank orders the nodes by their distance from the start, and is 0 for those that no token reaches.
	Rank int
}

// Reachable tells whether some path leads from a start to the node.
func (n *Node) Reachable() bool { return n.Rank > 0 }

// IsJoin tells whether the node is a gateway that waits for tokens on several flows.
func (n *Node) IsJoin() bool {
	return len(n.In) > 1 && (n.Kind == bpmn.Parallel || n.Kind == bpmn.Inclusive || n.Kind == bpmn.Complex)
}

// Inner lists the nodes that an activity runs: its own, or those of its callee.
func (n *Node) Inner() []*Node {
	if n.Callee != nil {
		return n.Callee.Top
	}
	return n.Children
}

// MultiInstanceMarker is that of the node, or of the nearest sub-process or call round it that has one.
func (n *Node) MultiInstanceMarker(calls CallStack) bpmn.Loop {
	for ; n != nil; n = n.Parent {
		if n.Loop.Multiple() {
			return n.Loop
		}
	}
	if last := len(calls) - 1; last >= 0 {
		return calls[last].MultiInstanceMarker(calls[:last])
	}
	return bpmn.NoLoop
}

// Throws tells whether the node is an event that causes its triggers, and does not wait for them.
func (n *Node) Throws() bool { return n.Kind == bpmn.ThrowEvent || n.Kind == bpmn.EndEvent }

// IsSender tells whether the node is of a kind that is made to send.
func (n *Node) IsSender() bool { return n.Throws() || n.Kind == bpmn.SendTask }

// IsReceiver tells whether the node is of a kind that is made to receive.
func (n *Node) IsReceiver() bool {
	return n.Kind == bpmn.ReceiveTask || n.Kind.IsEvent() && !n.Throws()
}

// AwaitsEnvironment tells whether an event stands for time passing or the world changing.
func (n *Node) AwaitsEnvironment() bool {
	return n.Has(bpmn.OnTimer) || n.Has(bpmn.OnCondition) || n.Has(bpmn.OnSignal) && !n.Throws()
}

// IsCompensation tells whether only compensation starts the activity.
func (n *Node) IsCompensation() bool {
	if n.Compensates && len(n.In) == 0 {
		return true
	}
	return n.Handler && slices.ContainsFunc(n.Children, func(child *Node) bool {
		return child.Kind == bpmn.StartEvent && child.Has(bpmn.OnCompensate)
	})
}

// Code is the code of the event's first trigger of a kind: which error or escalation it is, or the name of its link.
func (n *Node) Code(kind bpmn.TriggerKind) string {
	for _, t := range n.Triggers {
		if t.Kind == kind {
			return t.Code
		}
	}
	return ""
}

// OptionalFlows lists the flows out of an activity or inclusive gateway that data decides on, each by itself.
func (n *Node) OptionalFlows() []*SequenceFlow {
	if len(n.Out) < 2 || n.Kind == bpmn.Exclusive || n.Kind == bpmn.Parallel || n.Kind == bpmn.EventBased {
		return nil
	}
	return collect.Filter(n.Out, func(f *SequenceFlow) bool {
		return f.ID != n.Default && (f.Conditional || n.Kind.IsGateway())
	})
}

// SequenceFlow is a sequence flow, or the jump between two link events. A broken one lacks From or To.
type SequenceFlow struct {
	*bpmn.Flow
	From, To *Node
	// Crossing is set for a broken flow that leads from one pool to another.
	Crossing *Crossing
}

// IsJump tells whether the flow stands for a link event's jump, which has the id of that event.
func (f *SequenceFlow) IsJump() bool { return f.From != nil && f.From.ID == f.ID }

// maxConditionLabel lets a condition such as "amount > 100" label its branch, but not a script.
const maxConditionLabel = 40

// Answer is the label of a branch: its name, else a condition short enough to read as one.
func (f *SequenceFlow) Answer() string {
	if name := names.Of(&f.Element); name != "" || len(f.Condition) > maxConditionLabel {
		return name
	}
	return f.Condition
}
