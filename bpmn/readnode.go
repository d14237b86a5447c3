package bpmn

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"
)

func (r *reader) node(e *etree.Element) *Node {
	n := &Node{
		Element: r.element(e), Graph: r.graph(e), Kind: Kind(e.Tag),
		Message: r.ref(attr(e, "messageRef")), Default: r.ref(attr(e, "default")), Host: r.ref(attr(e, "attachedToRef")),
		Calls:        r.ref(cmp.Or(attr(e, "calledElement"), attr(e, "calledChoreographyRef"))),
		Continues:    isFalse(attr(e, "cancelActivity")) || isFalse(attr(e, "isInterrupting")),
		Handler:      isTrue(attr(e, "triggeredByEvent")),
		Compensates:  isTrue(attr(e, "isForCompensation")),
		Instantiates: isTrue(attr(e, "instantiate")),
		AwaitsAll:    isTrue(attr(e, "parallelMultiple")) || attr(e, "eventGatewayType") == "Parallel",
		Initiator:    r.ref(attr(e, "initiatingParticipantRef")),
	}
	for _, loop := range []Loop{Repeat, MultiParallel, MultiSequential} {
		if attr(e, "loopType") == loopTypes[loop] {
			n.Loop = loop
		}
	}
	// Eclipse also writes these lists as attributes.
	for _, ref := range strings.Fields(attr(e, "participantRefs") + " " + attr(e, "participantRef")) {
		n.Participants = append(n.Participants, r.ref(ref))
	}
	for _, ref := range strings.Fields(attr(e, "messageFlowRef")) {
		n.MessageFlows = append(n.MessageFlows, r.ref(ref))
	}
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
			if n.Loop = Repeat; isTrue(attr(child, "testBefore")) {
				n.Loop = While
			}
		case "multiInstanceLoopCharacteristics":
			if n.Loop = MultiParallel; isTrue(attr(child, "isSequential")) {
				n.Loop = MultiSequential
			}
		case "eventDefinitionRef":
			if definition := r.byID[r.ref(textOf(child))]; definition != nil {
				r.trigger(n, definition)
			}
		default:
			r.trigger(n, child)
		}
	}
	return n
}

func (r *reader) trigger(n *Node, e *etree.Element) {
	kind, is := strings.CutSuffix(e.Tag, "EventDefinition")
	if !is {
		return
	}
	t := Trigger{Kind: TriggerKind(kind)}
	switch t.Kind {
	case OnMessage:
		n.Message = cmp.Or(n.Message, r.ref(attr(e, "messageRef")))
	case OnError, OnEscalation:
		if t.Code = r.ref(attr(e, kind+"Ref")); r.byID[t.Code] != nil {
			t.Code = cmp.Or(attr(r.byID[t.Code], kind+"Code"), t.Code)
		}
	case OnLink:
		t.Code = collapse(attr(e, "name"))
	case OnTimer:
		for child := range children(e, modelSpace) {
			t.Repeats = t.Repeats || child.Tag == "timeCycle" && strings.TrimSpace(textOf(child)) != ""
		}
	default:
	}
	n.Triggers = append(n.Triggers, t)
}
