package bpmn

import (
	"fmt"

	"github.com/beevik/etree"
)

// Error is a reason why a file cannot be used. Line is 0 if the file as a whole is at fault.
type Error struct {
	File  string
	Line  int
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %s", e.File, e.Cause)
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

func errorAt(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Document is one file.
type Document struct {
	File           string
	Collaborations []*Collaboration
	Choreographies []*Collaboration
	Processes      []*Process
	Messages       []*Element
	Diagrams       []*Diagram

	// root and text are the file as parsed and as decoded. A document that was built in code has neither.
	root *etree.Element
	text []byte
}

// Element is what all parts of the model have. References to elements are their ids.
type Element struct {
	ID string
	// Name has its white space collapsed.
	Name          string
	Documentation string
	Line          int
	// Sources lists the ids of the elements in another file that this one was derived from.
	Sources []string

	// xml is the original of an element that was read. The writer carries over from it what the model leaves out.
	xml *etree.Element
}

// Collaboration is a collaboration or, with a Graph, a choreography.
type Collaboration struct {
	Element
	Graph
	Participants []*Participant
	MessageFlows []*Flow
	// Choreographies, ParticipantPairs and FlowPairs tie a collaboration to a choreography.
	Choreographies              []string
	ParticipantPairs, FlowPairs []Pair
}

// Pair ties an element of a choreography (Inner) to one of its surroundings (Outer).
type Pair struct{ Inner, Outer string }

// Participant is a pool, or a party to a choreography.
type Participant struct {
	Element
	Process  string
	Multiple bool
	// Multiplicity is read for a participant that is Multiple.
	Multiplicity Multiplicity
}

// Multiplicity is how many instances a participant has. A limit of 0 is none.
type Multiplicity struct{ Minimum, Maximum int }

// Process is the content of a pool.
type Process struct {
	Element
	Graph
}

// Graph is the content of a process, a choreography or an activity that contains others.
type Graph struct {
	Nodes []*Node
	Flows []*Flow
	Lanes []*Element
	// Notes are text annotations; their Name is the text.
	Notes []*Element
	// Groups and Associations are only drawn.
	Groups       []*Element
	Associations []*Flow
}

// Flow is a sequence flow or a message flow.
type Flow struct {
	Element
	Source, Target string
	Message        string
	Conditional    bool
	// Condition is the text of the condition, if it has one.
	Condition string
}

// Node is an event, an activity or a gateway.
type Node struct {
	Element
	Graph
	Kind     Kind
	Triggers []Trigger
	Loop     Loop
	// LoopMaximum is the most rounds of a standard loop. It is nil if the file sets none.
	LoopMaximum *int
	// Cardinality is the number of instances of a multi-instance activity. It is 0 unless the file gives a constant.
	Cardinality int
	// EndsEarly is true for a multi-instance activity with a completion condition.
	EndsEarly bool
	// StartQuantity is how many tokens an activity needs, and CompletionQuantity how many it puts on each flow out.
	// A value below 1 stands for 1.
	StartQuantity, CompletionQuantity int
	// Message, Default, Calls and Host refer to the node's message, its default flow, the process or choreography
	// that it calls, and the activity on whose boundary it sits.
	Message, Default, Calls, Host string
	// Continues is true for a boundary event, or the start of an event sub-process, that does not interrupt.
	Continues bool
	// Handler is true for an event sub-process, Compensates for an activity that only compensation starts.
	Handler, Compensates bool
	// Instantiates is true for a receive task or gateway that starts its process.
	Instantiates bool
	// AwaitsAll is true for an event or an event-based gateway that needs all its triggers.
	AwaitsAll bool
	Engine    Engine
	// Stuck is true for an end event of a derived choreography at which a run stops without being complete.
	Stuck bool

	// Initiator, Participants, MessageFlows and ParticipantPairs belong to choreography activities.
	Initiator                  string
	Participants, MessageFlows []string
	ParticipantPairs           []Pair
}

// Engine is what the extensions of process engines say about a node. It is only read: writing keeps the extensions.
type Engine struct {
	// Sends and Receives are the names of messages, or the expressions that compute them.
	Sends, Receives string
	// Coded is true for a node that may send, and hands its work to a class, an expression or a worker.
	Coded bool
	// Detached is true for a call that does not wait for its process to end.
	Detached bool
}

// Trigger is an event definition.
type Trigger struct {
	Kind TriggerKind
	// Code identifies the error, escalation or signal, or names the link. It is empty if the file does not.
	Code string
	// Repeats is true for a timer with a cycle.
	Repeats bool
	// Repetitions is how often a cycle such as R3/PT1H fires. It is 0 for one that sets no number.
	Repetitions int
	// Expression is a timer's duration, date or cycle, or the text of a condition.
	Expression string

	// tag and language are those of the element that held the expression.
	tag, language string
	// unnamed says that the Code of a signal is its id.
	unnamed bool
}

// Text is what the trigger waits for in the file's words: its expression, or the name of its signal.
func (t Trigger) Text() string {
	if t.Kind == OnSignal && !t.unnamed {
		return t.Code
	}
	return collapse(t.Expression)
}

// Has tells whether the event has a trigger of the kind.
func (n *Node) Has(kind TriggerKind) bool {
	for _, t := range n.Triggers {
		if t.Kind == kind {
			return true
		}
	}
	return false
}

// Walk yields the graph and all graphs inside it.
func (g *Graph) Walk(yield func(*Graph) bool) { g.walk(yield) }

func (g *Graph) walk(yield func(*Graph) bool) bool {
	if !yield(g) {
		return false
	}
	for _, n := range g.Nodes {
		hasContent := len(n.Nodes)+len(n.Flows) > 0
		if hasContent && !n.walk(yield) {
			return false
		}
	}
	return true
}

// AllNodes yields the nodes at every depth.
func (g *Graph) AllNodes(yield func(*Node) bool) {
	for inner := range g.Walk {
		for _, n := range inner.Nodes {
			if !yield(n) {
				return
			}
		}
	}
}

// Diagram is the drawing of one collaboration, choreography or process.
type Diagram struct {
	Element string
	Shapes  []Shape
	Edges   []Edge

	// xml is the original of a diagram that was read. The writer copies it, and ignores Shapes and Edges.
	xml *etree.Element
}

// Point is a position; y grows downwards.
type Point struct{ X, Y float64 }

// Rect is a box by its top left corner and its size.
type Rect struct{ X, Y, Width, Height float64 }

// Shape draws a node, a pool, a lane, a note, or a participant's band on a choreography activity.
type Shape struct {
	Element string
	Bounds  Rect
	// Label has no width if the shape has no separate label.
	Label              Rect
	Expanded, Vertical bool
	// Activity is set for a band, which is drawn for the participant Element on that activity.
	Activity string
	Band     Band
	// Envelope says that the band shows its participant's message.
	Envelope bool
}

// Band is where a participant's band lies on an activity, and whether the participant initiates it.
type Band string

// The kinds of band.
const (
	TopInitiating       Band = "top_initiating"
	TopNonInitiating    Band = "top_non_initiating"
	MiddleNonInitiating Band = "middle_non_initiating"
	BottomInitiating    Band = "bottom_initiating"
	BottomNonInitiating Band = "bottom_non_initiating"
)

// Edge draws a flow.
type Edge struct {
	Element string
	Points  []Point
	Label   Rect
}
