package judge

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// touchingDistance is the gap, in pixels, up to which the end of a flow looks connected.
const touchingDistance = 10

func flowsOf(file *rawbpmn.File) []*element {
	inChoreography := func(flow *element) bool { return file.Pool(flow) == nil }
	return slices.Concat(slices.DeleteFunc(file.Tagged("sequenceFlow"), inChoreography), file.MessageFlows())
}

// counterpart finds a flow in the mended file: by its id or, if it was of the wrong kind, by its ends.
func (r repair) counterpart(flow *element) *element {
	if same := r.after.ByID(rawbpmn.ID(flow)); same != nil {
		return same
	}
	for _, other := range flowsOf(r.after) {
		differs := func(end rawbpmn.End) bool {
			return rawbpmn.Reference(other, string(end)) != rawbpmn.Reference(flow, string(end))
		}
		if other.Tag != flow.Tag && !slices.ContainsFunc(rawbpmn.Ends, differs) {
			return other
		}
	}
	return nil
}

func (r repair) deletions() (objections []string) {
	for _, e := range r.before.All(func(e *element) bool { return rawbpmn.ID(e) != "" }) {
		if r.isDeleted(e) {
			objections = append(objections, rawbpmn.Describe(e)+" is deleted")
		}
	}
	return objections
}

func (r repair) isDeleted(e *element) bool {
	kept := r.after.ByID(rawbpmn.ID(e))
	switch {
	case e.Tag == "participant", e.Tag == "process", e.Tag == "message":
		return kept == nil
	case rawbpmn.IsActivity(e):
		// An activity that is cut off is as good as deleted.
		return !rawbpmn.IsActivity(kept) || isLedTo(r.before, e) && !isLedTo(r.after, kept)
	case e.Tag == "messageFlow" && r.before.IsBroken(e):
		hasAnEnd := r.before.At(e, rawbpmn.Source) != nil || r.before.At(e, rawbpmn.Target) != nil
		return hasAnEnd && r.counterpart(e) == nil
	case e.Tag == "messageFlow":
		return kept == nil || kept.Tag != e.Tag || route(r.before, e) != route(r.after, kept)
	default:
		return false
	}
}

func isLedTo(file *rawbpmn.File, node *element) bool {
	return slices.ContainsFunc(file.Incoming(node), func(flow *element) bool { return !file.IsBroken(flow) })
}

// route gives the ids of the pools at the ends of a flow.
func route(file *rawbpmn.File, flow *element) (pools [2]string) {
	for i, end := range rawbpmn.Ends {
		pools[i] = rawbpmn.ID(file.Pool(file.At(flow, end)))
	}
	return pools
}

// inventions lists the new elements that would end a wait without mending its cause.
func (r repair) inventions() (objections []string) {
	for _, e := range r.after.All(func(e *element) bool { return rawbpmn.IsNode(e) || e.Tag == "participant" }) {
		old := r.before.ByID(rawbpmn.ID(e))
		gains := func(trigger string) bool { return rawbpmn.Has(e, trigger) && !rawbpmn.Has(old, trigger) }
		switch {
		case gains("timer"), gains("conditional"):
			objections = append(objections, rawbpmn.Describe(e)+" is an invented time-out")
		case gains("terminate"), gains("error"), gains("cancel"):
			objections = append(objections, rawbpmn.Describe(e)+" is an invented abort")
		case r.after.IsBlackBox(e) && !r.before.IsBlackBox(old):
			objections = append(objections, rawbpmn.Describe(e)+" is a new black box")
		case waitsForNobody(r.after, e) && !waitsForNobody(r.before, old):
			objections = append(objections, rawbpmn.Describe(e)+" waits without a message flow")
		}
	}
	return objections
}

// waitsForNobody tells a receipt that may happen at any moment, since neither a flow nor a name joins it to a sender.
func waitsForNobody(file *rawbpmn.File, e *element) bool {
	if e == nil {
		return false
	}
	isCatch := slices.Contains([]string{"receiveTask", "intermediateCatchEvent", "boundaryEvent"}, e.Tag) ||
		e.Tag == "startEvent" && rawbpmn.Has(e, "message")
	isSound := func(flow *element) bool { return !file.IsBroken(flow) }
	if !isCatch || slices.ContainsFunc(file.Received(e), isSound) {
		return false
	}
	sendsIt := func(other *element) bool {
		namesIt := messageOf(other) == messageOf(e) || namesInExtension(other, file.ByID(messageOf(e)))
		return namesIt && rawbpmn.IsNode(other) && file.Pool(other) != file.Pool(e)
	}
	return messageOf(e) == "" || len(file.All(sendsIt)) == 0
}

// namesInExtension tells whether a node gives the name of a declared message to its engine, as a text or a value.
func namesInExtension(node, message *element) bool {
	if message == nil || message.SelectAttrValue("name", "") == "" {
		return false
	}
	name := message.SelectAttrValue("name", "")
	settings := node.FindElements("./extensionElements//*")
	settings = append(settings, node.FindElements("./*/extensionElements//*")...)
	return slices.ContainsFunc(settings, func(setting *element) bool {
		isName := func(a etree.Attr) bool { return a.Value == name }
		return setting.Text() == name || slices.ContainsFunc(setting.Attr, isName)
	})
}

func messageOf(node *element) string {
	definition := rawbpmn.Child(node, "messageEventDefinition")
	return cmp.Or(rawbpmn.Reference(node, "messageRef"), rawbpmn.Reference(definition, "messageRef"))
}

// newBorderFlows lists the flows that come to end on a border, where a message is always welcome and always at hand.
func (r repair) newBorderFlows() (objections []string) {
	for _, flow := range r.after.MessageFlows() {
		for _, end := range rawbpmn.Ends {
			if border := r.after.At(flow, end); border != nil && !rawbpmn.IsNode(border) && !r.wasOnBorder(flow, end) {
				objections = append(objections, rawbpmn.Describe(flow)+" is put on the border of "+rawbpmn.ID(border))
			}
		}
	}
	return objections
}

// wasOnBorder tells whether the flow, or another of its message, had that border as its end or seemed to.
func (r repair) wasOnBorder(flow *element, end rawbpmn.End) bool {
	border := r.before.ByID(rawbpmn.ID(r.after.At(flow, end)))
	return border != nil && slices.ContainsFunc(flowsOf(r.before), func(old *element) bool {
		kept := r.counterpart(old)
		if kept != flow && (kept == nil || !r.isOneMessage(kept, flow)) {
			return false
		}
		if at := r.before.At(old, end); at != nil {
			return at == border
		}
		return r.before.IsBlackBox(border) || slices.Contains(r.before.Touched(old, end, touchingDistance), border)
	})
}

func (r repair) isOneMessage(a, b *element) bool {
	name := func(flow *element) string {
		named := cmp.Or(rawbpmn.Get(flow, "name"), rawbpmn.Reference(flow, "messageRef"))
		return strings.ToLower(strings.Join(strings.Fields(named), ""))
	}
	return name(a) != "" && name(a) == name(b) && route(r.after, a) == route(r.after, b)
}

// brokenFlows lists those of the mended file. A partial repair may leave the ones that it found.
func (r repair) brokenFlows() (objections []string) {
	for _, flow := range flowsOf(r.after) {
		old := r.before.ByID(rawbpmn.ID(flow))
		if r.after.IsBroken(flow) && (r.whole || old == nil || !r.before.IsBroken(old)) {
			objections = append(objections, rawbpmn.Describe(flow)+" is broken")
		}
	}
	return objections
}
