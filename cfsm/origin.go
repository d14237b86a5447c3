package cfsm

// Origin points into the user's file.
type Origin struct {
	ID, Name string
	// Kind is the sort of element, in words for a reader: "exclusive gateway", "user task".
	Kind string
	File string
	Line int
	// Element is the sort of element for code to branch on.
	Element ElementKind
	// Handler says that the element is a boundary event, or an event sub-process or its start event.
	Handler bool
	// Description stands in for a missing name, and tells the element by its neighbours: the timer on "Wait".
	Description string
}

// ElementKind tells apart the elements that explain a run in different ways. Later releases may add kinds.
type ElementKind uint8

const (
	// OtherElement is any element that no other kind describes.
	OtherElement ElementKind = iota
	// Activity is a task, a sub-process or a call.
	Activity
	// ExclusiveGateway is a decision that a pool makes by itself.
	ExclusiveGateway
	// SynchronisingGateway is a parallel, inclusive or complex gateway, at which a token can wait for others.
	SynchronisingGateway
	// TimerEvent is an event that time triggers.
	TimerEvent
	// ConditionalEvent is an event that a change of data triggers.
	ConditionalEvent
)
