// Package rawbpmn reads and edits a BPMN file of any vendor as plain XML, for tests. It shares no code with the
// product. file.go finds elements, edit.go changes them, and drawing.go keeps the diagram in step.
package rawbpmn

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/encoding/htmlindex"
)

// Element is an element of a file.
type Element = etree.Element

// File is a document with an index of its elements.
type File struct {
	document *etree.Document
	// Collaboration is the first that the file has.
	Collaboration *Element
	byID          map[string]*Element
	// drawings holds the shape or edge of each element that has one, by the element's id.
	drawings map[string]*Element
}

// Parse reads a file that has a collaboration.
func Parse(content []byte) (*File, error) {
	f := &File{document: etree.NewDocument(), byID: map[string]*Element{}, drawings: map[string]*Element{}}
	f.document.ReadSettings.CharsetReader = decoded
	f.document.WriteSettings.CanonicalAttrVal = true
	if err := f.document.ReadFromBytes(bytes.TrimPrefix(content, []byte("\ufeff"))); err != nil {
		return nil, err
	}
	if f.Collaboration = Child(f.document.Root(), "collaboration"); f.Collaboration == nil {
		return nil, errors.New("the file has no collaboration")
	}
	for _, token := range f.document.Child {
		if declaration, ok := token.(*etree.ProcInst); ok && declaration.Target == "xml" {
			declaration.Inst = `version="1.0" encoding="UTF-8"`
		}
	}
	for _, e := range f.All(func(*Element) bool { return true }) {
		if drawn := Reference(e, "bpmnElement"); drawn != "" && e.Tag != "BPMNPlane" && f.drawings[drawn] == nil {
			f.drawings[drawn] = e
		}
		if id := ID(e); id != "" && f.byID[id] == nil {
			f.byID[id] = e
		}
	}
	return f, nil
}

func decoded(charset string, input io.Reader) (io.Reader, error) {
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return nil, err
	}
	return encoding.NewDecoder().Reader(input), nil
}

// Bytes writes the file in UTF-8.
func (f *File) Bytes() []byte {
	content, _ := f.document.WriteToBytes() // it writes to memory
	return content
}

// All lists the elements that pass a test, in the file's order. It does not look into vendors' extensions.
func (f *File) All(test func(*Element) bool) (found []*Element) {
	var visit func(*Element)
	visit = func(e *Element) {
		if test(e) {
			found = append(found, e)
		}
		for _, child := range e.ChildElements() {
			if child.Tag != "extensionElements" {
				visit(child)
			}
		}
	}
	visit(f.document.Root())
	return found
}

// Tagged lists the elements with one of the tags.
func (f *File) Tagged(tags ...string) []*Element {
	return f.All(func(e *Element) bool { return slices.Contains(tags, e.Tag) })
}

// ByID returns an element, or nil.
func (f *File) ByID(id string) *Element { return f.byID[id] }

// Get returns an attribute that has no prefix, or "" if it or the element is missing.
func Get(e *Element, name string) string {
	if e == nil {
		return ""
	}
	for _, attribute := range e.Attr {
		if attribute.Space == "" && attribute.Key == name {
			return attribute.Value
		}
	}
	return ""
}

// ID returns an element's id.
func ID(e *Element) string { return Get(e, "id") }

// Reference returns the id that an attribute refers to.
func Reference(e *Element, attribute string) string { return unprefixed(Get(e, attribute)) }

func unprefixed(reference string) string {
	return strings.TrimSpace(reference[strings.LastIndex(reference, ":")+1:])
}

// Child returns the first child with a tag, or nil.
func Child(e *Element, tag string) *Element {
	if e == nil {
		return nil
	}
	return e.SelectElement(tag)
}

// End is an end of a flow, as the attribute that holds it.
type End string

// The ends of a flow.
const (
	Source End = "sourceRef"
	Target End = "targetRef"
)

// Ends lists both.
var Ends = []End{Source, Target}

// At returns what a flow has at an end, or nil.
func (f *File) At(flow *Element, end End) *Element { return f.byID[Reference(flow, string(end))] }

func (f *File) flowsAt(tag string, end End, node *Element) []*Element {
	flows := f.Collaboration.SelectElements(tag)
	if tag == "sequenceFlow" {
		flows = node.Parent().SelectElements(tag)
	}
	return slices.DeleteFunc(flows, func(flow *Element) bool { return f.At(flow, end) != node })
}

// Incoming lists the sequence flows into a node.
func (f *File) Incoming(node *Element) []*Element { return f.flowsAt("sequenceFlow", Target, node) }

// Outgoing lists the sequence flows out of a node.
func (f *File) Outgoing(node *Element) []*Element { return f.flowsAt("sequenceFlow", Source, node) }

// Received lists the message flows into a node.
func (f *File) Received(node *Element) []*Element { return f.flowsAt("messageFlow", Target, node) }

// Sent lists the message flows out of a node.
func (f *File) Sent(node *Element) []*Element { return f.flowsAt("messageFlow", Source, node) }

// MessageFlows lists those of the collaboration.
func (f *File) MessageFlows() []*Element { return f.Collaboration.SelectElements("messageFlow") }

// Boundaries lists the events on an activity.
func (f *File) Boundaries(node *Element) []*Element {
	isElsewhere := func(event *Element) bool { return Reference(event, "attachedToRef") != ID(node) }
	return slices.DeleteFunc(node.Parent().SelectElements("boundaryEvent"), isElsewhere)
}

// Successors lists the nodes that a node's sequence flows lead to, and its boundary events.
func (f *File) Successors(node *Element) []*Element {
	next := f.Boundaries(node)
	for _, flow := range f.Outgoing(node) {
		if target := f.At(flow, Target); IsNode(target) {
			next = append(next, target)
		}
	}
	return next
}

// Closure lists the given elements and all that follow from them.
func Closure(from []*Element, next func(*Element) []*Element) []*Element {
	found := slices.Clone(from)
	for i := 0; i < len(found); i++ {
		for _, e := range next(found[i]) {
			if e != nil && !slices.Contains(found, e) {
				found = append(found, e)
			}
		}
	}
	return found
}

// Pool returns the participant that an element is or lies in, else its process, else nil.
func (f *File) Pool(e *Element) *Element {
	for e != nil && e.Tag != "process" && e.Tag != "participant" {
		e = e.Parent()
	}
	for _, participant := range f.Collaboration.SelectElements("participant") {
		if e != nil && f.byID[Reference(participant, "processRef")] == e {
			return participant
		}
	}
	return e
}

// IsBlackBox tells a participant without steps.
func (f *File) IsBlackBox(e *Element) bool {
	if e == nil || e.Tag != "participant" {
		return false
	}
	process := f.byID[Reference(e, "processRef")]
	return process == nil || !slices.ContainsFunc(process.ChildElements(), IsNode)
}

// IsBroken tells a flow that lacks an end, a message flow within a pool, and a sequence flow that leaves its scope.
func (f *File) IsBroken(flow *Element) bool {
	source, target := f.At(flow, Source), f.At(flow, Target)
	if flow.Tag == "messageFlow" {
		return f.Pool(source) == nil || f.Pool(target) == nil || f.Pool(source) == f.Pool(target)
	}
	return !IsNode(source) || !IsNode(target) || source.Parent() != flow.Parent() || target.Parent() != flow.Parent()
}

// IsTask tells a task of any type.
func IsTask(e *Element) bool {
	return e != nil && (e.Tag == "task" || strings.HasSuffix(e.Tag, "Task"))
}

// IsActivity tells a task, a sub-process or a call.
func IsActivity(e *Element) bool {
	others := []string{"subProcess", "transaction", "adHocSubProcess", "callActivity"}
	return IsTask(e) || e != nil && slices.Contains(others, e.Tag)
}

// IsGateway tells a gateway of any type.
func IsGateway(e *Element) bool { return e != nil && strings.HasSuffix(e.Tag, "Gateway") }

// IsNode tells an activity, an event or a gateway.
func IsNode(e *Element) bool {
	return IsActivity(e) || IsGateway(e) || e != nil && strings.HasSuffix(e.Tag, "Event")
}

// Has tells whether an event has a trigger, such as "timer".
func Has(event *Element, trigger string) bool { return Child(event, trigger+"EventDefinition") != nil }

// Describe names an element for a reader.
func Describe(e *Element) string {
	if name := strings.Join(strings.Fields(Get(e, "name")), " "); name != "" {
		return e.Tag + " " + ID(e) + ` "` + name + `"`
	}
	return e.Tag + " " + ID(e)
}
