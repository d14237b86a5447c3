package generator

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// XML writes the model, with one element on each line.
func (m *Model) XML() []byte { return written(m.document()) }

func written(doc *etree.Document) []byte {
	doc.Indent(1)
	content, _ := doc.WriteToBytes() // it writes to memory
	return content
}

// child adds an element with the attributes, given as names and values in turn, that have a value.
func child(parent *etree.Element, tag string, attributes ...string) *etree.Element {
	e := parent.CreateElement(tag)
	for pair := range slices.Chunk(attributes, 2) {
		if pair[1] != "" {
			e.CreateAttr(pair[0], pair[1])
		}
	}
	return e
}

func setAll(e *etree.Element, attributes map[string]string) {
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		e.CreateAttr(name, attributes[name])
	}
}

// writer holds the elements that have been written, by id.
type writer struct {
	*Model
	root, collaboration *etree.Element
	elements            map[string]*etree.Element
}

func (m *Model) document() *etree.Document {
	doc := etree.NewDocument()
	w := &writer{Model: m, elements: map[string]*etree.Element{}}
	w.root = child(&doc.Element, "definitions", "xmlns", "http://www.omg.org/spec/BPMN/20100524/MODEL",
		"id", "model", "targetNamespace", "urn:generated")
	w.collaboration = child(w.root, "collaboration", "id", "collaboration")
	for _, id := range m.processes {
		w.elements[id] = child(w.root, "process", "id", id)
		if pool, isPool := strings.CutPrefix(id, processPrefix); isPool && pool == m.poolless {
			w.elements[id].CreateAttr("name", pool)
			w.elements[pool] = w.elements[id]
		} else if isPool {
			w.participant(pool, id)
		}
	}
	if m.laned != "" {
		w.writeLanes(w.elements[processPrefix+m.laned])
	}
	if m.emptyBox {
		child(w.root, "process", "id", "empty")
		w.participant(box, "empty")
	}
	for _, sent := range m.messages() {
		w.participant(sent.from, "")
		w.participant(sent.to, "")
	}
	for _, n := range m.nodes {
		w.writeNode(n)
	}
	for _, f := range m.flows {
		w.writeFlow(f)
	}
	for _, sent := range m.messages() {
		w.writeMessageFlows(sent)
	}
	if m.detailed {
		w.writeDetails()
	}
	return doc
}

func (w *writer) participant(name, process string) {
	if w.elements[name] != nil {
		return
	}
	w.elements[name] = child(w.collaboration, "participant", "id", name, "name", name, "processRef", process)
	if name == w.multiple {
		child(w.elements[name], "participantMultiplicity", "maximum", "1")
	} else if limits, isDeclared := w.multiplicities[name]; isDeclared {
		child(w.elements[name], "participantMultiplicity", "minimum", limits[0], "maximum", limits[1])
	}
}

// declare adds a message, signal, error or escalation to the file, once.
func (w *writer) declare(tag, name string) (id string) {
	id = tag + name
	if w.elements[id] == nil {
		w.elements[id] = child(w.root, tag, "id", id, "name", name)
		if tag == "error" || tag == "escalation" {
			w.elements[id].CreateAttr(tag+"Code", name)
		}
	}
	return id
}

func (w *writer) writeNode(n *node) {
	e := child(w.elements[n.parent], n.tag, "id", n.id, "name", w.stepName(n))
	w.elements[n.id] = e
	setAll(e, n.attributes)
	if w.detailed {
		child(child(e, "extensionElements"), "vendor:setting", "xmlns:vendor", "urn:vendor", "value", "1")
	}
	if n.loop != nil {
		setAll(child(e, "standardLoopCharacteristics"), n.loop)
	} else if n.multiple {
		writeRounds(e, n.rounds)
	}
	w.writeCall(e)
	referrer := e
	if n.trigger != "" {
		referrer = w.writeDefinition(e, n)
	}
	for _, sent := range slices.Concat(n.sends, n.receives) {
		if sent.byReference {
			w.writeName(referrer, n, sent)
		}
	}
}

func writeRounds(activity *etree.Element, r rounds) {
	marker := child(activity, "multiInstanceLoopCharacteristics", "isSequential", strconv.FormatBool(r.sequential))
	if r.cardinality != "" {
		child(marker, "loopCardinality").SetText(r.cardinality)
	}
	if r.endsEarly {
		child(marker, "completionCondition").SetText("enough")
	}
}

func (w *writer) writeDefinition(event *etree.Element, n *node) *etree.Element {
	definition := child(event, n.trigger+"EventDefinition")
	switch {
	case n.cycle:
		child(definition, "timeCycle").SetText("R/P1D")
	case n.trigger == "timer" && w.detailed:
		child(definition, "timeDuration").SetText("P14D")
	case n.trigger == "conditional" && w.detailed:
		child(definition, "condition").SetText("data")
	case n.trigger == "signal" && w.signalsByName:
	case n.trigger == "link":
		definition.CreateAttr("name", n.code)
	case n.code != "":
		definition.CreateAttr(n.trigger+"Ref", w.declare(n.trigger, n.code))
	case n.attributes["parallelMultiple"] != "":
		child(event, n.trigger+"EventDefinition")
	}
	return definition
}

func (w *writer) writeFlow(f *flow) {
	source := w.elements[f.source]
	e := child(source.Parent(), "sequenceFlow", "id", f.id, "name", f.label,
		"sourceRef", f.source, "targetRef", f.target)
	if f.isDefault {
		source.CreateAttr("default", f.id)
	} else if f.conditional {
		child(e, "conditionExpression").SetText("data")
	}
}

// lanes is how many a pool has, if any. Its nodes go into them in turn.
const lanes = 2

func laneID(number int) string { return fmt.Sprint("lane", number) }

func (w *writer) writeLanes(process *etree.Element) {
	set := child(process, "laneSet", "id", "lanes")
	for i := range lanes {
		child(set, "lane", "id", laneID(i), "name", laneID(i))
	}
	for i, n := range w.nodesThat(func(n *node) bool { return n.parent == processPrefix+w.laned }) {
		child(set.ChildElements()[i%lanes], "flowNodeRef").SetText(n.id)
	}
}

// writeDetails adds data and artifacts to the first pool, and ties them to its first node.
func (w *writer) writeDetails() {
	process, tied := w.elements[w.nodes[0].parent], w.nodes[0].id
	child(process, "dataObject", "id", "data")
	child(process, "dataObjectReference", "id", "dataReference", "dataObjectRef", "data")
	child(child(process, "textAnnotation", "id", "annotation"), "text").SetText("A remark")
	child(process, "association", "id", "association", "sourceRef", tied, "targetRef", "annotation")
	child(process, "group", "id", "group")
}
