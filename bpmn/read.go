package bpmn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"
)

// Read parses a file of any vendor. Errors are of type [Error]. Lists come back in the order of their ids, so that
// nothing depends on the order in the file.
func Read(file string, data []byte) (*Document, error) {
	text, err := Decode(file, data)
	if err != nil {
		return nil, err
	}
	root, lines, err := parseXML(file, text)
	if err != nil {
		return nil, err
	}
	if root.Tag != "definitions" || !in(root, modelSpace) {
		return nil, &Error{file, lines[root], fmt.Sprintf("this is not a BPMN 2.0 file: its root is <%s> in the namespace %q, not <definitions> in %q",
			root.Tag, namespace(root, root.Space), modelSpace)}
	}
	r := &reader{Document: &Document{File: file, root: root, text: text}, lines: lines, byID: map[string]*etree.Element{}, taken: map[string]int{}}
	r.index(root)
	for e := range children(root, modelSpace) {
		switch e.Tag {
		case "collaboration":
			r.Collaborations = append(r.Collaborations, r.collaboration(e))
		case "choreography", "globalChoreographyTask":
			r.Choreographies = append(r.Choreographies, r.collaboration(e))
		case "process":
			r.Processes = append(r.Processes, &Process{r.element(e), r.graph(e)})
		case "message":
			r.Messages = append(r.Messages, new(r.element(e)))
		}
	}
	sortByID(r.Collaborations)
	sortByID(r.Choreographies)
	sortByID(r.Processes)
	sortByID(r.Messages)
	r.diagrams()
	if r.err != nil {
		return nil, r.err
	}
	return r.Document, nil
}

type reader struct {
	*Document
	lines map[*etree.Element]int
	byID  map[string]*etree.Element
	// taken holds the line of each id that the model uses.
	taken map[string]int
	err   error
}

func (e *Element) id() string { return e.ID }

func sortByID[T interface{ id() string }](list []T) {
	slices.SortStableFunc(list, func(x, y T) int { return cmp.Compare(x.id(), y.id()) })
}

func (r *reader) index(parent *etree.Element) {
	for e := range children(parent, modelSpace) {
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
	if value = strings.TrimSpace(value); r.byID[value] != nil {
		return value
	}
	return value[strings.LastIndexAny(value, ":#")+1:]
}

func (r *reader) element(e *etree.Element) Element {
	el := Element{ID: attr(e, "id"), Name: norm.NFC.String(collapse(attr(e, "name"))), Line: r.lines[e], xml: e}
	if el.ID == "" {
		el.ID = fmt.Sprintf("%s_%d", e.Tag, len(r.taken))
		for r.byID[el.ID] != nil {
			el.ID += "_"
		}
	}
	if line, taken := r.taken[el.ID]; taken && r.err == nil {
		r.err = &Error{r.File, max(line, el.Line), fmt.Sprintf("two elements have the id %q: this one and the one on line %d", el.ID, min(line, el.Line))}
	}
	r.taken[el.ID] = el.Line
	for _, a := range e.Attr {
		if a.Key == "source" && a.Space != "" && namespace(e, a.Space) == ownSpace {
			el.Sources = strings.Fields(a.Value)
		}
	}
	for child := range children(e, modelSpace) {
		if child.Tag == "documentation" {
			el.Documentation = strings.TrimSpace(el.Documentation + "\n" + textOf(child))
		}
	}
	return el
}

func (r *reader) pair(e *etree.Element, of string) Pair {
	return Pair{r.ref(attr(e, "inner"+of+"Ref")), r.ref(attr(e, "outer"+of+"Ref"))}
}

func (r *reader) collaboration(e *etree.Element) *Collaboration {
	c := &Collaboration{Element: r.element(e), Graph: r.graph(e)}
	for _, ref := range strings.Fields(attr(e, "choreographyRef")) {
		c.Choreographies = append(c.Choreographies, r.ref(ref))
	}
	for child := range children(e, modelSpace) {
		switch child.Tag {
		case "participant":
			p := &Participant{Element: r.element(child), Process: r.ref(attr(child, "processRef"))}
			for detail := range children(child, modelSpace) {
				// Some tools write the schema's default, one instance, on every pool.
				maximum := attr(detail, "maximum")
				p.Multiple = p.Multiple || detail.Tag == "participantMultiplicity" && maximum != "1" && maximum != "0"
			}
			c.Participants = append(c.Participants, p)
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
	f := &Flow{Element: r.element(e), Source: r.ref(attr(e, "sourceRef")), Target: r.ref(attr(e, "targetRef")), Message: r.ref(attr(e, "messageRef"))}
	for child := range children(e, modelSpace) {
		if child.Tag == "conditionExpression" {
			f.Conditional, f.Condition = true, collapse(textOf(child))
		}
	}
	return f
}

func (r *reader) graph(e *etree.Element) Graph {
	var g Graph
	for child := range children(e, modelSpace) {
		switch {
		case nodeKinds[Kind(child.Tag)]:
			g.Nodes = append(g.Nodes, r.node(child))
		case child.Tag == "sequenceFlow":
			g.Flows = append(g.Flows, r.flow(child))
		case child.Tag == "laneSet":
			g.Lanes = append(g.Lanes, r.lanes(child)...)
		case child.Tag == "group":
			g.Groups = append(g.Groups, &Element{ID: attr(child, "id"), Line: r.lines[child]})
		case child.Tag == "association":
			g.Associations = append(g.Associations, &Flow{
				Element: Element{ID: attr(child, "id"), Line: r.lines[child]}, Source: r.ref(attr(child, "sourceRef")), Target: r.ref(attr(child, "targetRef")),
			})
		case child.Tag == "textAnnotation":
			note := &Element{ID: attr(child, "id"), Line: r.lines[child], xml: child}
			for text := range children(child, modelSpace) {
				if text.Tag == "text" {
					note.Name = collapse(textOf(text))
				}
			}
			g.Notes = append(g.Notes, note)
		}
	}
	sortByID(g.Nodes)
	sortByID(g.Flows)
	sortByID(g.Lanes)
	sortByID(g.Notes)
	return g
}

func (r *reader) lanes(set *etree.Element) (lanes []*Element) {
	for e := range children(set, modelSpace) {
		if e.Tag == "lane" {
			lanes = append(lanes, &Element{ID: attr(e, "id"), Name: collapse(attr(e, "name")), Line: r.lines[e], xml: e})
		}
		if e.Tag == "lane" || e.Tag == "childLaneSet" {
			lanes = append(lanes, r.lanes(e)...)
		}
	}
	return lanes
}
