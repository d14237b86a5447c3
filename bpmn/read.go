package bpmn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// Read parses a file of any vendor. Errors are of type [Error]. Lists come back in the order of their ids, so that
// nothing depends on the order in the file.
func Read(file string, data []byte) (*Document, error) {
	return ReadContext(context.Background(), file, data)
}

// ReadContext is [Read] that gives up with the context's error.
func ReadContext(ctx context.Context, file string, data []byte) (_ *Document, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	text, err := Decode(file, data)
	if err != nil {
		return nil, err
	}
	root, lines, err := parseXML(stop, file, text)
	if err != nil {
		return nil, err
	}
	if root.Tag != "definitions" || !in(root, modelSpace) {
		return nil, errorAt(file, lines[root],
			"this is not a BPMN 2.0 file: its root is <%s> in the namespace %q, not <definitions> in %q",
			root.Tag, namespace(root, root.Space), modelSpace)
	}
	r := &reader{
		Document: &Document{File: file, root: root, text: text},
		lines:    lines,
		halt:     stop,
		byID:     map[string]*etree.Element{},
		idLines:  map[string]int{},
	}
	r.index(root)
	r.definitions()
	r.diagrams()
	if r.err != nil {
		return nil, r.err
	}
	return r.Document, nil
}

// reader fills a document from its XML. Most methods are named after what they read.
type reader struct {
	*Document
	lines map[*etree.Element]int
	// byID holds the first element with each id, also of the kinds that the model leaves out.
	byID map[string]*etree.Element
	// idLines holds the line of each id that the model uses.
	idLines map[string]int
	// err is the first error. Reading goes on after it, which saves each method from returning one.
	err  error
	halt *halt.Point
}

func (r *reader) definitions() {
	for e := range children(r.root, modelSpace) {
		switch e.Tag {
		case "collaboration":
			r.Collaborations = append(r.Collaborations, r.collaboration(e))
		case "choreography", "globalChoreographyTask":
			r.Choreographies = append(r.Choreographies, r.collaboration(e))
		case "process":
			r.Processes = append(r.Processes, &Process{Element: r.element(e), Graph: r.graph(e)})
		case "message":
			r.Messages = append(r.Messages, new(r.element(e)))
		}
	}
	sortByID(r.Collaborations)
	sortByID(r.Choreographies)
	sortByID(r.Processes)
	sortByID(r.Messages)
}

func (e *Element) id() string { return e.ID }

func sortByID[T interface{ id() string }](list []T) {
	slices.SortStableFunc(list, func(x, y T) int { return cmp.Compare(x.id(), y.id()) })
}

// index fills byID. What stands in an extension belongs to its vendor, and is left out.
func (r *reader) index(parent *etree.Element) {
	for e := range children(parent, modelSpace) {
		r.halt.Check()
		if id := attr(e, "id"); id != "" && r.byID[id] == nil {
			r.byID[id] = e
		}
		if e.Tag != "extensionElements" {
			r.index(e)
		}
	}
}

// ref reads a reference that may be padded, or have a prefix or a file name before it.
func (r *reader) ref(value string) string {
	value = strings.TrimSpace(value)
	// Some tools write ids with a colon in them.
	if r.byID[value] != nil {
		return value
	}
	return bareID(value)
}

// attrRef reads the reference in an attribute.
func (r *reader) attrRef(e *etree.Element, key string) string { return r.ref(attr(e, key)) }

// attrRefs reads the list of references in an attribute. The schema has child elements for lists; Eclipse also writes
// them so.
func (r *reader) attrRefs(e *etree.Element, key string) (ids []string) {
	for ref := range strings.FieldsSeq(attr(e, key)) {
		ids = append(ids, r.ref(ref))
	}
	return ids
}

// claimID returns an element's id, and fails the reading if another has it. An element without one gets a new one.
func (r *reader) claimID(e *etree.Element) string {
	id, line := attr(e, "id"), r.lines[e]
	if id == "" {
		id = fmt.Sprintf("%s_%d", e.Tag, len(r.idLines))
		for r.byID[id] != nil {
			id += "_"
		}
	}
	if otherLine, taken := r.idLines[id]; taken && r.err == nil {
		r.err = errorAt(r.File, max(line, otherLine),
			"two elements have the id %q: this one and the one on line %d", id, min(line, otherLine))
	}
	r.idLines[id] = line
	return id
}

func (r *reader) element(e *etree.Element) Element {
	r.halt.Check()
	// Names are compared, so é must be the same whether it was typed as one character or as two.
	name := norm.NFC.String(collapse(attr(e, "name")))
	el := Element{ID: r.claimID(e), Name: name, Line: r.lines[e], xml: e}
	if sources := ownAttr(e, "source"); sources != "" {
		el.Sources = strings.Fields(sources)
	}
	var documentation []string
	for child := range children(e, modelSpace) {
		if child.Tag != "documentation" {
			continue
		}
		if text := strings.TrimRightFunc(textOf(child), unicode.IsSpace); text != "" {
			documentation = append(documentation, text)
		}
	}
	el.Documentation = strings.TrimSpace(strings.Join(documentation, "\n"))
	return el
}

func (r *reader) collaboration(e *etree.Element) *Collaboration {
	c := &Collaboration{Element: r.element(e), Graph: r.graph(e), Choreographies: r.attrRefs(e, "choreographyRef")}
	for child := range children(e, modelSpace) {
		switch child.Tag {
		case "participant":
			c.Participants = append(c.Participants, r.participant(child))
		case "messageFlow":
			c.MessageFlows = append(c.MessageFlows, r.flow(child))
		case "choreographyRef":
			c.Choreographies = append(c.Choreographies, r.ref(textOf(child)))
		case "participantAssociation":
			c.ParticipantPairs = append(c.ParticipantPairs, r.participantPair(child))
		case "extensionElements":
			c.ParticipantPairs = append(c.ParticipantPairs, r.extendedPairs(child)...)
		case "messageFlowAssociation":
			c.FlowPairs = append(c.FlowPairs, r.pair(child, "MessageFlow"))
		}
	}
	sortByID(c.Participants)
	sortByID(c.MessageFlows)
	return c
}

func (r *reader) participant(e *etree.Element) *Participant {
	p := &Participant{Element: r.element(e), Process: r.attrRef(e, "processRef")}
	for child := range children(e, modelSpace) {
		// Some tools write the schema's default, one instance, on every pool.
		maximum := attr(child, "maximum")
		if child.Tag == "participantMultiplicity" && maximum != "1" && maximum != "0" {
			p.Multiple = true
			p.Multiplicity = Multiplicity{Minimum: constant(attr(child, "minimum")), Maximum: constant(maximum)}
		}
	}
	return p
}

// pair reads an association's ends from attributes, such as innerMessageFlowRef for the kind "MessageFlow".
func (r *reader) pair(e *etree.Element, kind string) Pair {
	return Pair{Inner: r.attrRef(e, "inner"+kind+"Ref"), Outer: r.attrRef(e, "outer"+kind+"Ref")}
}

// participantPair reads an association whose ends are child elements, as the schema has it, or attributes.
func (r *reader) participantPair(e *etree.Element) Pair {
	pair := r.pair(e, "Participant")
	for end := range children(e, modelSpace) {
		switch end.Tag {
		case "innerParticipantRef":
			pair.Inner = r.ref(textOf(end))
		case "outerParticipantRef":
			pair.Outer = r.ref(textOf(end))
		}
	}
	return pair
}

// extendedPairs reads the associations that the writer has kept as extensions.
func (r *reader) extendedPairs(extensions *etree.Element) (pairs []Pair) {
	for e := range children(extensions, ownSpace) {
		if e.Tag == "participantAssociation" {
			pairs = append(pairs, r.participantPair(e))
		}
	}
	return pairs
}

func (r *reader) flow(e *etree.Element) *Flow {
	f := &Flow{
		Element: r.element(e),
		Source:  r.attrRef(e, "sourceRef"),
		Target:  r.attrRef(e, "targetRef"),
		Message: r.attrRef(e, "messageRef"),
	}
	for child := range children(e, modelSpace) {
		if child.Tag == "conditionExpression" {
			f.Conditional = true
			f.Condition = collapse(textOf(child))
		}
	}
	return f
}

// graph reads the content of an element. Lanes and artifacts change no run, so their ids need not be there or distinct.
func (r *reader) graph(e *etree.Element) Graph {
	var g Graph
	for child := range children(e, modelSpace) {
		r.halt.Check()
		switch child.Tag {
		case "sequenceFlow":
			g.Flows = append(g.Flows, r.flow(child))
		case "laneSet":
			g.Lanes = append(g.Lanes, r.lanes(child)...)
		case "group":
			g.Groups = append(g.Groups, &Element{ID: attr(child, "id"), Line: r.lines[child]})
		case "association":
			g.Associations = append(g.Associations, r.association(child))
		case "textAnnotation":
			g.Notes = append(g.Notes, r.note(child))
		default:
			if nodeKinds[Kind(child.Tag)] {
				g.Nodes = append(g.Nodes, r.node(child))
			}
		}
	}
	sortByID(g.Nodes)
	sortByID(g.Flows)
	sortByID(g.Lanes)
	sortByID(g.Notes)
	return g
}

func (r *reader) association(e *etree.Element) *Flow {
	return &Flow{
		Element: Element{ID: attr(e, "id"), Line: r.lines[e], xml: e},
		Source:  r.attrRef(e, "sourceRef"),
		Target:  r.attrRef(e, "targetRef"),
	}
}

func (r *reader) note(e *etree.Element) *Element {
	note := &Element{ID: attr(e, "id"), Line: r.lines[e], xml: e}
	for child := range children(e, modelSpace) {
		if child.Tag == "text" {
			note.Name = collapse(textOf(child))
		}
	}
	return note
}

// lanes reads the lanes of a set at every depth.
func (r *reader) lanes(set *etree.Element) (lanes []*Element) {
	for e := range children(set, modelSpace) {
		if e.Tag == "lane" {
			name := collapse(attr(e, "name"))
			lanes = append(lanes, &Element{ID: attr(e, "id"), Name: name, Line: r.lines[e], xml: e})
		}
		if e.Tag == "lane" || e.Tag == "childLaneSet" {
			lanes = append(lanes, r.lanes(e)...)
		}
	}
	return lanes
}
