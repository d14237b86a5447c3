package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// What the schema says about the attributes and children of an element.

func isSubProcess(k Kind) bool { return k == SubProcess || k == Transaction || k == AdHocSubProcess }

func catches(k Kind) bool { return k == StartEvent || k == CatchEvent || k == BoundaryEvent }

func throws(k Kind) bool { return k.IsEvent() && !catches(k) }

// mayHave tells whether a kind of node may have an attribute or child. It is true for a vendor's names.
func mayHave(k Kind, name string) bool {
	switch groupOf(name) {
	case "default":
		return k.IsActivity() || k == Exclusive || k == Inclusive || k == Complex
	case "gatewayDirection":
		return k.IsGateway()
	case "instantiate":
		return k == ReceiveTask || k == EventBased
	case "eventGatewayType":
		return k == EventBased
	case "activationCondition":
		return k == Complex
	case "messageRef":
		return k == SendTask || k == ReceiveTask
	case "operationRef":
		return k == SendTask || k == ReceiveTask || k == ServiceTask
	case "implementation":
		return mayHave(k, "operationRef") || k == "userTask" || k == "businessRuleTask"
	case "scriptFormat", "script":
		return k == "scriptTask"
	case "rendering":
		return k == "userTask"
	case "calledElement":
		return k == CallActivity
	case "triggeredByEvent":
		return isSubProcess(k)
	case "laneSet", "flowElement", "artifact":
		return isSubProcess(k) || k == SubChoreography
	case "method", "protocol":
		return k == Transaction
	case "ordering", "cancelRemainingInstances", "completionCondition":
		return k == AdHocSubProcess
	case "isForCompensation", "startQuantity", "completionQuantity", "ioSpecification", "resourceRole", "loop":
		return k.IsActivity()
	case "isInterrupting":
		return k == StartEvent
	case "cancelActivity", "attachedToRef":
		return k == BoundaryEvent
	case "parallelMultiple", "dataOutput", "outputSet":
		return catches(k)
	case "dataInput", "inputSet":
		return throws(k)
	case "dataOutputAssociation":
		return k.IsActivity() || catches(k)
	case "dataInputAssociation":
		return k.IsActivity() || throws(k)
	case "property":
		return !k.IsGateway()
	case "eventDefinition", "eventDefinitionRef":
		return k.IsEvent()
	}
	return true
}

// misfits lists the children that a node loses when it gets another kind, with the data associations that name them.
func misfits(node *etree.Element, k Kind) (lost []*etree.Element) {
	lostIDs := IDs{}
	namesLost := func(end *etree.Element) bool { return lostIDs[bareID(strings.TrimSpace(textOf(end)))] }
	for child := range children(node, modelSpace) { // the schema has the data before its associations
		isAssociation := strings.HasSuffix(child.Tag, "putAssociation")
		if !mayHave(k, child.Tag) || isAssociation && slices.ContainsFunc(child.ChildElements(), namesLost) {
			lost = append(lost, child)
			usedIDs(child, lostIDs)
		}
	}
	return lost
}

// groupOf names the tags that may stand for each other. Any other is a group of its own.
func groupOf(tag string) string {
	switch tag {
	case "sequenceFlow", "dataObject", "dataObjectReference", "dataStoreReference":
		return "flowElement"
	case "association", "group", "textAnnotation":
		return "artifact"
	case "performer", "humanPerformer", "potentialOwner":
		return "resourceRole"
	case "standardLoopCharacteristics", "multiInstanceLoopCharacteristics":
		return "loop"
	}
	if nodeKinds[Kind(tag)] {
		return "flowElement"
	}
	if strings.HasSuffix(tag, "EventDefinition") {
		return "eventDefinition"
	}
	return tag
}

// The order of the groups of children, up to the last that is ever added.
var (
	processOrder = strings.Fields(`documentation extensionElements supportedInterfaceRef ioSpecification ioBinding
		auditing monitoring property laneSet flowElement`)
	collaborationOrder = strings.Fields("documentation extensionElements participant messageFlow")
	laneOrder          = strings.Fields("documentation extensionElements partitionElement flowNodeRef")
	drawingOrder       = strings.Fields("extension Bounds waypoint BPMNLabel BPMNPlane BPMNShape BPMNEdge")
	flowElementOrder   = strings.Fields(`documentation extensionElements auditing monitoring categoryValueRef
		conditionExpression incoming outgoing ioSpecification property dataInput dataOutput dataInputAssociation
		dataOutputAssociation inputSet outputSet eventDefinition resourceRole loop laneSet flowElement`)
)

// placeOf finds the child after which one with the tag belongs. It is nil for the first place.
func placeOf(parent *verbatim.Element, tag string) *verbatim.Element {
	order := flowElementOrder
	switch {
	case parent.Tag == "definitions":
		return placeAtTop(parent, tag)
	case parent.Space != modelSpace:
		order = drawingOrder
	case parent.Tag == "process":
		order = processOrder
	case parent.Tag == "lane":
		order = laneOrder
	case parent.Tag == "collaboration", parent.Tag == "choreography" && tag == "messageFlow":
		order = collaborationOrder
	case parent.Tag == "choreography": // its flow elements come last
		return parent.Last(func(*verbatim.Element) bool { return true })
	}
	earlier := order[:slices.Index(order, groupOf(tag))+1]
	return parent.Last(func(child *verbatim.Element) bool {
		standard := child.Space == modelSpace || parent.Space != modelSpace
		return standard && slices.Contains(earlier, groupOf(child.Tag))
	})
}

// placeAtTop puts a message or a diagram after the last of its kind, or else after the rest of the model.
func placeAtTop(root *verbatim.Element, tag string) *verbatim.Element {
	if sibling := root.Last(func(child *verbatim.Element) bool { return child.Tag == tag }); sibling != nil {
		return sibling
	}
	return root.Last(func(child *verbatim.Element) bool {
		return child.Space == modelSpace && child.Tag != "relationship"
	})
}

// slot is where the children of one group stand.
type slot struct {
	parent *verbatim.Element
	group  string
}

// insert lets put place a child where the schema wants it, by giving it the sibling to follow.
func (r *rewriter) insert(
	parent *verbatim.Element, tag string, put func(after *verbatim.Element) *verbatim.Element,
) *verbatim.Element {
	at := slot{parent: parent, group: groupOf(tag)}
	after := r.latest[at]
	if after == nil || after.Parent() != parent {
		after = placeOf(parent, tag)
	}
	r.latest[at] = put(after)
	return r.latest[at]
}

// add adds an empty child.
func (r *rewriter) add(parent *verbatim.Element, space, tag string) *verbatim.Element {
	return r.insert(parent, tag, func(after *verbatim.Element) *verbatim.Element {
		return parent.Add(nameIn(space, tag), after)
	})
}

func nameIn(space, tag string) verbatim.Name {
	return verbatim.Name{Space: space, Prefix: usualPrefixes[space], Tag: tag}
}

// childrenOf lists an element's children of one group in the model's namespace.
func childrenOf(e *verbatim.Element, group string) (found []*verbatim.Element) {
	for child := range e.Children {
		if child.Space == modelSpace && groupOf(child.Tag) == group {
			found = append(found, child)
		}
	}
	return found
}

// retag gives an element another tag, and drops an xsi:type that names the former.
func retag(e *verbatim.Element, tag string) {
	e.Rename(tag)
	e.Set(typeKey(e), "")
}

// typeKey is how xsi:type is written at an element. It is empty if the namespace has no prefix there.
func typeKey(e *verbatim.Element) string {
	if prefix, _ := e.PrefixOf(instanceSpace); prefix != "" {
		return prefix + ":type"
	}
	return ""
}
