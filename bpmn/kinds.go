package bpmn

import (
	"strings"
	"unicode"
)

// Kind is the XML name of a node.
type Kind string

// The kinds of node. Tasks of other kinds keep their own XML names.
const (
	StartEvent       Kind = "startEvent"
	EndEvent         Kind = "endEvent"
	CatchEvent       Kind = "intermediateCatchEvent"
	ThrowEvent       Kind = "intermediateThrowEvent"
	BoundaryEvent    Kind = "boundaryEvent"
	Task             Kind = "task"
	SendTask         Kind = "sendTask"
	ReceiveTask      Kind = "receiveTask"
	ServiceTask      Kind = "serviceTask"
	SubProcess       Kind = "subProcess"
	Transaction      Kind = "transaction"
	AdHocSubProcess  Kind = "adHocSubProcess"
	CallActivity     Kind = "callActivity"
	Exclusive        Kind = "exclusiveGateway"
	Parallel         Kind = "parallelGateway"
	Inclusive        Kind = "inclusiveGateway"
	EventBased       Kind = "eventBasedGateway"
	Complex          Kind = "complexGateway"
	ChoreographyTask Kind = "choreographyTask"
	SubChoreography  Kind = "subChoreography"
	CallChoreography Kind = "callChoreography"
)

// nodeKinds holds the tags that the reader takes as nodes.
var nodeKinds = map[Kind]bool{
	StartEvent: true, EndEvent: true, BoundaryEvent: true,
	CatchEvent: true, ThrowEvent: true, "implicitThrowEvent": true,
	Task: true, SendTask: true, ReceiveTask: true, ServiceTask: true,
	"userTask": true, "manualTask": true, "scriptTask": true, "businessRuleTask": true,
	SubProcess: true, Transaction: true, AdHocSubProcess: true, CallActivity: true,
	Exclusive: true, Parallel: true, Inclusive: true, EventBased: true, Complex: true,
	ChoreographyTask: true, SubChoreography: true, CallChoreography: true,
}

// IsEvent tells whether the kind is drawn as a circle.
func (k Kind) IsEvent() bool { return strings.HasSuffix(string(k), "Event") }

// IsGateway tells whether the kind is drawn as a diamond.
func (k Kind) IsGateway() bool { return strings.HasSuffix(string(k), "Gateway") }

// IsActivity tells whether the kind is drawn as a rounded box.
func (k Kind) IsActivity() bool { return !k.IsEvent() && !k.IsGateway() }

// HasBands tells whether the kind is an activity of a choreography.
func (k Kind) HasBands() bool {
	return k == ChoreographyTask || k == SubChoreography || k == CallChoreography
}

// Words spells the kind for a reader: "event-based gateway".
func (k Kind) Words() string {
	var words strings.Builder
	for _, r := range strings.TrimPrefix(string(k), "intermediate") {
		if unicode.IsUpper(r) && words.Len() > 0 {
			words.WriteByte(' ')
		}
		words.WriteRune(unicode.ToLower(r))
	}
	return hyphens.Replace(words.String())
}

// hyphens makes "sub-process", "event-based" and "ad-hoc".
var hyphens = strings.NewReplacer("sub ", "sub-", "t based", "t-based", "ad hoc", "ad-hoc")

// TriggerKind is the XML name of an event definition, without "EventDefinition".
type TriggerKind string

// The kinds of trigger.
const (
	OnMessage    TriggerKind = "message"
	OnTimer      TriggerKind = "timer"
	OnCondition  TriggerKind = "conditional"
	OnSignal     TriggerKind = "signal"
	OnError      TriggerKind = "error"
	OnEscalation TriggerKind = "escalation"
	OnCancel     TriggerKind = "cancel"
	OnCompensate TriggerKind = "compensate"
	OnLink       TriggerKind = "link"
	OnTerminate  TriggerKind = "terminate"
)

// Loop is an activity's marker.
type Loop uint8

// The markers. A Repeat loop runs at least once; a While loop tests first.
const (
	NoLoop Loop = iota
	Repeat
	While
	MultiParallel
	MultiSequential
)

// Multiple tells whether the marker is a multi-instance one.
func (l Loop) Multiple() bool { return l == MultiParallel || l == MultiSequential }

// loopTypes holds the values of a choreography activity's loopType, which cannot tell Repeat from While.
var loopTypes = map[Loop]string{
	Repeat:          "Standard",
	While:           "Standard",
	MultiParallel:   "MultiInstanceParallel",
	MultiSequential: "MultiInstanceSequential",
}
