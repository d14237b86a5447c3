// Package ambiguity finds the places where the standard leaves a drawing open, and chooses a reading for them.
//
// [Find] lists the open points, each with the answer that the drawing suggests. [Choose] searches for the reading
// under which the collaboration works best, on the view that its author meant it to work. [Explain] tells the user.
// The package does not know what an answer does to a machine: the caller scores the readings.
package ambiguity

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Question is one of the things that the standard leaves open.
type Question uint8

const (
	// ReceivesFirst is asked of an activity that both sends and receives.
	ReceivesFirst Question = iota
	// NeedsOne is asked of a plain activity with several incoming messages.
	NeedsOne
	// IsOneMessage is asked of a [collab.Fan].
	IsOneMessage
)

// Point is a question about one node.
type Point struct {
	Question Question
	Node     *flow.Node
	// To is the pool that a fan leads to, and else nil.
	To *collab.Pool
}

// Reading answers every point.
type Reading map[Point]bool

// Unites tells whether the flows of a fan are one message.
func (r Reading) Unites(f collab.Fan) bool {
	return r[Point{Question: IsOneMessage, Node: f.Node, To: f.To}]
}

// NeedsOne tells whether any one of a plain activity's incoming messages will do.
func (r Reading) NeedsOne(n *flow.Node) bool { return r[Point{Question: NeedsOne, Node: n}] }

// SendsFirst tells whether a node sends before it receives. Where that is no open question, it does not.
func (r Reading) SendsFirst(n *flow.Node) bool {
	receivesFirst, asked := r[Point{Question: ReceivesFirst, Node: n}]
	return asked && !receivesFirst
}

// Ambiguity is a point with the answer that the drawing suggests.
type Ambiguity struct {
	Point
	Likely bool
	// Weight is the cost of overruling the suggestion.
	Weight int
}

// The weights double, so that two weaker suggestions count as much as the next stronger one.
const (
	// byDefault is a convention, for which the drawing gives no hint.
	byDefault = 1
	// byLayout rests on where the flows dock, which may be chance.
	byLayout = 2
	// byKind rests on the kind of the node, which its author chose: a receive task receives first.
	byKind = 4
)
