package bpmn

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

func (r *reader) node(e *etree.Element) *Node {
	n := &Node{
		Element:      r.element(e),
		Graph:        r.graph(e),
		Kind:         Kind(e.Tag),
		Loop:         loopOfType(attr(e, "loopType")),
		Message:      r.attrRef(e, "messageRef"),
		Default:      r.attrRef(e, "default"),
		Calls:        r.called(e),
		Host:         r.attrRef(e, "attachedToRef"),
		Continues:    isFalse(attr(e, "cancelActivity")) || isFalse(attr(e, "isInterrupting")),
		Handler:      isTrue(attr(e, "triggeredByEvent")),
		Compensates:  isTrue(attr(e, "isForCompensation")),
		Instantiates: isTrue(attr(e, "instantiate")),
		AwaitsAll:    isTrue(attr(e, "parallelMultiple")) || attr(e, "eventGatewayType") == "Parallel",
		Initiator:    r.attrRef(e, "initiatingParticipantRef"),
		Participants: append(r.attrRefs(e, "participantRefs"), r.attrRefs(e, "participantRef")...),
		MessageFlows: r.attrRefs(e, "messageFlowRef"),
	}
	n.Stuck = n.Kind == EndEvent && isTrue(ownAttr(e, "stuck"))
	n.StartQuantity, _ = count(attr(e, "startQuantity"))
	n.CompletionQuantity, _ = count(attr(e, "completionQuantity"))
	for child := range children(e, modelSpace) {
		switch child.Tag {
		case "participantRef":
			n.Participants = append(n.Participants, r.ref(textOf(child)))
		case "messageFlowRef":
			n.MessageFlows = append(n.MessageFlows, r.ref(textOf(child)))
		case "participantAssociation":
			n.ParticipantPairs = append(n.ParticipantPairs, r.participantPair(child))
		case "extensionElements":
			n.ParticipantPairs = append(n.ParticipantPairs, r.extendedPairs(child)...)
		case "standardLoopCharacteristics":
			n.Loop = Repeat
			if isTrue(attr(child, "testBefore")) {
				n.Loop = While
			}
			if maximum, given := count(attr(child, "loopMaximum")); given {
				n.LoopMaximum = &maximum
			}
		case "multiInstanceLoopCharacteristics":
			readInstances(n, child)
		case "eventDefinitionRef":
			if definition := r.byID[r.ref(textOf(child))]; definition != nil {
				r.addTrigger(n, definition)
			}
		default:
			r.addTrigger(n, child)
		}
	}
	n.Engine = engine(n, e)
	return n
}

// readInstances reads a multi-instance marker. Tools write empty elements for what is not set.
func readInstances(n *Node, marker *etree.Element) {
	n.Loop = MultiParallel
	if isTrue(attr(marker, "isSequential")) {
		n.Loop = MultiSequential
	}
	for child := range children(marker, modelSpace) {
		switch text := strings.TrimSpace(textOf(child)); child.Tag {
		case "loopCardinality":
			n.Cardinality = constant(text)
		case "completionCondition":
			n.EndsEarly = text != "" && strings.Trim(text, expressionMarks) != "false"
		}
	}
}

// expressionMarks are what engines put round an expression: ${3}, #{3} or =3.
const expressionMarks = "$#{}= "

// constant is the value of an expression that is a positive number, or else 0.
func constant(expression string) int {
	number, err := strconv.Atoi(strings.Trim(expression, expressionMarks))
	if err != nil {
		return 0
	}
	return max(number, 0)
}

// loopOfType reads the loopType of a choreography activity.
func loopOfType(loopType string) Loop {
	for _, loop := range []Loop{Repeat, MultiParallel, MultiSequential} {
		if loopTypes[loop] == loopType {
			return loop
		}
	}
	return NoLoop
}

// addTrigger adds e to a node's triggers, if it is an event definition.
func (r *reader) addTrigger(n *Node, e *etree.Element) {
	kind, is := strings.CutSuffix(e.Tag, "EventDefinition")
	if !is {
		return
	}
	t := Trigger{Kind: TriggerKind(kind)}
	switch t.Kind {
	case OnMessage:
		n.Message = cmp.Or(n.Message, r.attrRef(e, "messageRef"))
	case OnError, OnEscalation:
		// Two <error> elements with one errorCode are the same error. Without a code, the id stands in.
		t.Code = r.attrRef(e, kind+"Ref")
		if declaration := r.byID[t.Code]; declaration != nil {
			t.Code = cmp.Or(attr(declaration, kind+"Code"), t.Code)
		}
	case OnSignal:
		// Engines broadcast a signal by its name. Without a name, the id stands in.
		t.Code = r.attrRef(e, "signalRef")
		if declaration := r.byID[t.Code]; declaration != nil {
			name := collapse(attr(declaration, "name"))
			t.Code = cmp.Or(name, t.Code)
			t.unnamed = name == ""
		}
	case OnCondition:
		t.readExpression(e, "condition")
	case OnLink:
		t.Code = collapse(attr(e, "name"))
	case OnTimer:
		t.readExpression(e, "timeDate", "timeDuration", "timeCycle")
		for child := range children(e, modelSpace) {
			if child.Tag == "timeCycle" && strings.TrimSpace(textOf(child)) != "" {
				t.Repeats = true
				t.Repetitions = repetitions(textOf(child))
			}
		}
	default:
	}
	n.Triggers = append(n.Triggers, t)
}

// readExpression keeps the text of a child with one of the tags. Some tools write all three of a timer's, two empty.
func (t *Trigger) readExpression(definition *etree.Element, tags ...string) {
	for child := range children(definition, modelSpace) {
		text := strings.TrimSpace(textOf(child))
		if text != "" && slices.Contains(tags, child.Tag) && t.tag != "timeCycle" {
			t.Expression = text
			t.tag = child.Tag
			t.language = attr(child, "language")
		}
	}
}

// count reads a whole number. One that is too large for an int gives the largest.
func count(text string) (value int, given bool) {
	value, err := strconv.Atoi(strings.TrimSpace(text))
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// repetitions reads the 3 of an ISO 8601 cycle such as R3/PT1H, or gives 0.
func repetitions(cycle string) int {
	head, _, _ := strings.Cut(strings.TrimSpace(cycle), "/")
	number, repeats := strings.CutPrefix(head, "R")
	if !repeats {
		return 0
	}
	value, _ := count(number)
	return max(value, 0)
}
