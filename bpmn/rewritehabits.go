package bpmn

import (
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// habits is what a file writes of the things that BPMN leaves to the tool.
type habits struct {
	// uses holds the optional lists and attributes that occur, such as incoming and gatewayDirection.
	uses map[string]bool
	// qualifiers holds the prefix of the first reference with each name. The empty name has that of the very first.
	qualifiers map[string]qualifier
	// entries holds the children that do nothing but name an element, by its id.
	entries map[string][]*verbatim.Element
	// declared holds the first element of the model's namespace with each id.
	declared map[string]*etree.Element
	// samples holds the first bounds and the first waypoint.
	samples map[string]*verbatim.Element
}

// qualifier is the tns of a reference such as tns:order. It is empty for a bare id.
type qualifier struct{ prefix, namespace string }

// qualifiedAttributes are the references that the schema lets have a prefix, except on a sequence flow.
var qualifiedAttributes = strings.Fields(`sourceRef targetRef messageRef attachedToRef processRef errorRef signalRef
	escalationRef bpmnElement sourceElement targetElement`)

func (r *rewriter) learnHabits() habits {
	names := &reader{byID: map[string]*etree.Element{}, halt: r.halt}
	names.index(r.old.root)
	h := habits{
		uses:       map[string]bool{},
		qualifiers: map[string]qualifier{},
		entries:    map[string][]*verbatim.Element{},
		declared:   names.byID,
		samples:    map[string]*verbatim.Element{},
	}
	h.learn(r.file.Root)
	return h
}

func (h *habits) learn(e *verbatim.Element) {
	switch e.Tag {
	case "extensionElements", "extension", "documentation":
		return
	case "Bounds", "waypoint":
		if h.samples[e.Tag] == nil {
			h.samples[e.Tag] = e
		}
		return
	case "incoming", "outgoing", "flowNodeRef", "messageFlowRef", "source", "target":
		if e.Space == modelSpace {
			h.learnEntry(e)
		}
		return
	}
	for _, key := range qualifiedAttributes {
		if e.Tag != "sequenceFlow" {
			h.learnQualifier(e, key, e.Get(key))
		}
	}
	for _, key := range []string{"gatewayDirection", "sourceElement", "targetElement"} {
		h.uses[key] = h.uses[key] || e.Has(key)
	}
	for child := range e.Children {
		h.learn(child)
	}
}

func (h *habits) learnEntry(e *verbatim.Element) {
	h.uses[e.Tag] = true
	id := h.named(e)
	h.entries[id] = append(h.entries[id], e)
	if e.Tag != "flowNodeRef" {
		h.learnQualifier(e, e.Tag, strings.TrimSpace(textOf(e.Parsed)))
	}
}

func (h *habits) learnQualifier(e *verbatim.Element, name, ref string) {
	if _, known := h.qualifiers[name]; known || ref == "" || strings.Contains(ref, "#") {
		return
	}
	var q qualifier
	if prefix, _, qualified := strings.Cut(ref, ":"); qualified && h.declared[ref] == nil {
		q = qualifier{prefix: prefix, namespace: e.Namespace(prefix)}
	}
	if len(h.qualifiers) == 0 {
		h.qualifiers[""] = q
	}
	h.qualifiers[name] = q
}

// resolve reads a reference as the reader does.
func (h *habits) resolve(ref string) string { return (&reader{byID: h.declared}).ref(ref) }

// named is the id that stood as the text of an element that was parsed.
func (h *habits) named(e *verbatim.Element) string { return h.resolve(textOf(e.Parsed)) }

// qualify spells an id for a reference with the given name on an element, and declares its prefix there if need be.
func (h *habits) qualify(e *verbatim.Element, name, id string) string {
	isBare := e.Tag == "sequenceFlow" || name == "default" || name == "flowNodeRef" // these are of type IDREF
	q, known := h.qualifiers[name]
	if !known {
		q = h.qualifiers[""]
	}
	if isBare || q.namespace == "" || id == "" || bareID(id) != id {
		return id
	}
	if e.Namespace(q.prefix) == "" {
		e.Declare(q.prefix, q.namespace)
	}
	if e.Namespace(q.prefix) != q.namespace {
		return id
	}
	return verbatim.Qualified(q.prefix, id)
}

// idInFile is the id by which the file can refer to an element. One whose id the reader has made up gets that id.
func (r *rewriter) idInFile(id string) string {
	if written, isNew := r.written[id]; isNew {
		return written
	}
	if e := r.elements[id]; e != nil && e.Get("id") == "" {
		e.Set("id", id)
	}
	return id
}

// refer sets an attribute to name an element, or removes it if the id is empty.
func (r *rewriter) refer(e *verbatim.Element, key, id string) {
	e.Set(key, r.qualify(e, key, r.idInFile(id)))
}

// list makes an entry of a list name an element.
func (r *rewriter) list(entry *verbatim.Element, id string) {
	entry.SetText(r.qualify(entry, entry.Tag, r.idInFile(id)))
}
