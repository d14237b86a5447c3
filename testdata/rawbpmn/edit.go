package rawbpmn

import (
	"fmt"
	"slices"

	"github.com/beevik/etree"
)

// listedAs has the child by which a node lists a sequence flow that has it at an end.
var listedAs = map[End]string{Source: "outgoing", Target: "incoming"}

// beforeFlows holds the children of a node that the schema puts before its outgoing flows.
var beforeFlows = []string{"documentation", "extensionElements", "auditing", "monitoring", "categoryValueRef"}

// childFor makes an element in the namespace of its future parent.
func childFor(parent *Element, tag string) *Element {
	e := etree.NewElement(tag)
	e.Space = parent.Space
	return e
}

func (f *File) identify(e *Element) {
	id := ""
	for number := len(f.byID); id == "" || f.byID[id] != nil; number++ {
		id = fmt.Sprintf("%s_%d", e.Tag, number)
	}
	e.CreateAttr("id", id)
	f.byID[id] = e
}

func insertAfter(sibling, e *Element) {
	parent := sibling.Parent()
	parent.InsertChildAt(sibling.Index()+1, e)
	parent.InsertChildAt(e.Index(), etree.NewText("\n"))
}

// AddNode puts a node in the scope and lane of another. The name and the trigger may be "".
func (f *File) AddNode(beside *Element, tag, trigger, name string) *Element {
	node := childFor(beside.Parent(), tag)
	f.identify(node)
	if name != "" {
		node.CreateAttr("name", name)
	}
	if trigger != "" {
		node.AddChild(childFor(node, trigger+"EventDefinition"))
	}
	if definition := Child(node, "conditionalEventDefinition"); definition != nil {
		definition.AddChild(childFor(node, "condition"))
	}
	insertAfter(beside, node)
	for _, member := range f.mentions(beside, "flowNodeRef") {
		added := member.Copy()
		added.SetText(ID(node))
		insertAfter(member, added)
	}
	return node
}

func (f *File) mentions(e *Element, tags ...string) []*Element {
	isOfAnother := func(mention *Element) bool { return unprefixed(mention.Text()) != ID(e) }
	return slices.DeleteFunc(f.Tagged(tags...), isOfAnother)
}

// Connect adds a "sequenceFlow" or a "messageFlow", with its edge.
func (f *File) Connect(tag string, source, target *Element) *Element {
	flow := etree.NewElement(tag)
	f.identify(flow)
	f.Recast(flow, tag, source, target)
	f.Route(flow)
	return flow
}

// Recast makes a flow a "sequenceFlow" or a "messageFlow" between two elements. It keeps its id and its edge.
func (f *File) Recast(flow *Element, tag string, source, target *Element) {
	if flow.Tag != tag || flow.Parent() == nil {
		f.forget(flow)
		flow.Child = nil
		flow.RemoveAttr("messageRef")
		flow.RemoveAttr("isImmediate")
	}
	sibling := source
	if tag == "messageFlow" {
		others := slices.Concat(f.Collaboration.SelectElements("participant"), f.MessageFlows())
		sibling = others[len(others)-1]
	}
	if flow.Parent() != sibling.Parent() {
		flow.Space = sibling.Parent().Space
		flow.Tag = tag
		insertAfter(sibling, flow)
	}
	f.Attach(flow, Source, source)
	f.Attach(flow, Target, target)
}

// Attach sets an end of a flow, or with nil leaves it loose. The edge stays as it is drawn.
func (f *File) Attach(flow *Element, end End, node *Element) {
	for _, mention := range f.mentions(flow, listedAs[end]) {
		mention.Parent().RemoveChild(mention)
	}
	if node == nil {
		flow.RemoveAttr(string(end))
		return
	}
	flow.CreateAttr(string(end), ID(node))
	if flow.Tag != "sequenceFlow" || len(f.Tagged("incoming", "outgoing")) == 0 {
		return
	}
	position := 0
	for _, child := range node.ChildElements() {
		if slices.Contains(beforeFlows, child.Tag) || child.Tag == "incoming" {
			position = child.Index() + 1
		}
	}
	mention := childFor(node, listedAs[end])
	mention.SetText(ID(flow))
	node.InsertChildAt(position, mention)
}

// Move sets an end of a flow and draws it anew.
func (f *File) Move(flow *Element, end End, node *Element) {
	f.Attach(flow, end, node)
	f.Route(flow)
}

// forget takes an element out of the model, with what lists it.
func (f *File) forget(e *Element) {
	for _, mention := range f.mentions(e, "incoming", "outgoing", "flowNodeRef") {
		mention.Parent().RemoveChild(mention)
	}
	if source := f.At(e, Source); source != nil && Get(source, "default") == ID(e) {
		source.RemoveAttr("default")
	}
	if e.Parent() != nil {
		e.Parent().RemoveChild(e)
	}
}

// Remove takes out an element with its drawing, and the flows and associations that end at it.
func (f *File) Remove(e *Element) {
	attached := f.All(func(other *Element) bool { return f.At(other, Source) == e || f.At(other, Target) == e })
	for _, other := range slices.Concat(attached, e.ChildElements()) {
		if ID(other) != "" {
			f.Remove(other)
		}
	}
	f.forget(e)
	if drawn := f.drawings[ID(e)]; drawn != nil {
		drawn.Parent().RemoveChild(drawn)
	}
	delete(f.drawings, ID(e))
	delete(f.byID, ID(e))
}

// Retype makes a node another type of gateway or task, and drops the attributes that only some types have.
func Retype(node *Element, tag string) {
	node.Tag = tag
	particular := []string{"default", "instantiate", "eventGatewayType", "messageRef", "operationRef", "implementation"}
	for _, attribute := range particular {
		node.RemoveAttr(attribute)
	}
}
