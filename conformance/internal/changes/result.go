package changes

import (
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Result is what has been established. After an error it holds what was known until then.
type Result struct {
	Changes []Change
	Remarks []Remark
	// NewFault is a fault of the new version that the old one, which is unsafe too, does not have.
	NewFault *finding.Finding
	// Undecided says that it stays open whether there is such a fault.
	Undecided bool
	// First has the mix in which only that party has upgraded, for each party that has to.
	First []Mix
	// OneAtATime tells whether the parties can upgrade singly. Order lists those who upgrade, step by step.
	OneAtATime outcome.Answer
	Order      [][]cfsm.Role
	// AnyOrder says that every mix has been checked, and works.
	AnyOrder bool
	// Later is a mix that fails although every party can go first.
	Later *Mix
}

// Kind is a sort of change.
type Kind string

// The kinds of change.
const (
	PartyAdded     Kind = "party-added"
	PartyLost      Kind = "party-lost"
	PartyChanged   Kind = "party-changed"
	MessageAdded   Kind = "message-added"
	MessageLost    Kind = "message-lost"
	OrderAdded     Kind = "order-added"
	OrderLost      Kind = "order-lost"
	MarkerChanged  Kind = "marker-changed"
	VerdictChanged Kind = "verdict-changed"
)

// Change is one thing that a partner can notice.
type Change struct {
	Kind Kind
	Text string
	// Party and Message are set if the change is about one.
	Party   cfsm.Role
	Message cfsm.Interaction
	// At lists the elements concerned in each version.
	At [2][]*cfsm.Origin
	// Run, unless empty, shows the change in the version In.
	Run []finding.Step
	In  Side
}

// Remark is something that the result rests on, or does not cover.
type Remark struct {
	Severity rule.Severity
	Text     string
}

// Mix is the model in which some parties have upgraded.
type Mix struct {
	Upgraded []cfsm.Role
	Works    outcome.Answer
	// Bounded says that a Yes holds only up to a bound.
	Bounded bool
	// Fault says why the mix does not work, or why that is undecided.
	Fault *finding.Finding

	// boxes lists the black boxes that the fault is about.
	boxes []*party
}
