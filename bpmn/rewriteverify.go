package bpmn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// verify fails unless the result reads as the wanted model.
func (r *rewriter) verify(ctx context.Context, result []byte) error {
	d, err := ReadContext(ctx, r.old.File, result)
	if unreadable, is := errors.AsType[*Error](err); is {
		return errorAt(r.old.File, 0, "the changes would make the file unreadable: %s", unreadable.Cause)
	}
	if err != nil {
		return err
	}
	read := inventoryOf(d)
	ids := r.idsAsRead(read)
	r.adoptEngines(read, ids)
	wanted, found := factsOf(r.halt, r.wanted, ids), factsOf(r.halt, read, nil)
	surplus := map[fact]int{}
	for _, f := range wanted {
		surplus[f]++
	}
	for _, f := range found {
		surplus[f]--
	}
	for _, f := range slices.Concat(wanted, found) {
		if surplus[f] == 0 {
			continue
		}
		line := 0
		if old := r.old.byID[f.subject]; old != nil {
			line = old.Line
		}
		return errorAt(r.old.File, line, "the change to the %s %q cannot be written into the file", f.what, f.subject)
	}
	return nil
}

// idsAsRead maps the ids of the wanted model to those of the result. They differ where a new id was replaced, and
// where the reader makes one up from an element's position.
func (r *rewriter) idsAsRead(read *inventory) map[string]string {
	idOf := map[*etree.Element]string{}
	for _, e := range read.elements {
		idOf[e.xml] = e.ID
	}
	parsed := appendTree(nil, read.root)
	readID := map[*verbatim.Element]string{}
	for i, e := range slices.Collect(r.file.Root.All) {
		if i < len(parsed) && idOf[parsed[i]] != "" {
			readID[e] = idOf[parsed[i]]
		}
	}
	ids := map[string]string{}
	for _, e := range r.wanted.elements {
		if id, exists := readID[r.elements[e.ID]]; exists {
			ids[e.ID] = id
		}
	}
	return ids
}

func appendTree(list []*etree.Element, e *etree.Element) []*etree.Element {
	list = append(list, e)
	for _, child := range e.ChildElements() {
		list = appendTree(list, child)
	}
	return list
}

// adoptEngines accepts that the same extensions say something else on a node of another kind, or with other triggers.
func (r *rewriter) adoptEngines(read *inventory, ids map[string]string) {
	for _, n := range r.wanted.nodes {
		old, kept := r.old.node[n.ID]
		result, exists := read.node[ids[n.ID]]
		if kept && exists && old.Engine == n.Engine && (old.Kind != n.Kind || !slices.Equal(old.Triggers, n.Triggers)) {
			n.Engine = result.Engine
		}
	}
}

// fact is one part of a model, with all that it says but for its line and its place in a list.
type fact struct{ what, subject, owner, details string }

// describer collects facts, with ids replaced. It prints whole structs, so that it misses no field.
type describer struct {
	facts []fact
	ids   map[string]string
	halt  *halt.Point
}

func factsOf(stop *halt.Point, v *inventory, ids map[string]string) []fact {
	d := &describer{ids: ids, halt: stop}
	for _, message := range v.Messages {
		d.add("message", message.ID, "", d.element(*message))
	}
	for _, p := range v.Processes {
		d.add("process", p.ID, "", d.element(p.Element))
	}
	for _, c := range v.Collaborations {
		d.collaboration("collaboration", *c)
	}
	for _, c := range v.Choreographies {
		d.collaboration("choreography", *c)
	}
	for _, n := range v.nodes {
		d.node(*n.Node, n.owner)
	}
	for _, f := range v.flows {
		d.flow(Kind(f.tag()).Words(), *f.Flow, f.owner)
	}
	for _, a := range v.associations {
		d.flow("association", *a.Flow, a.owner)
	}
	for _, g := range v.graphs {
		d.elements("lane", g.Lanes, g.owner)
		d.elements("note", g.Notes, g.owner)
		d.elements("group", g.Groups, g.owner)
	}
	for _, diagram := range v.Diagrams {
		d.diagram(diagram)
	}
	return d.facts
}

func (d *describer) id(id string) string {
	if replaced, is := d.ids[id]; is {
		return replaced
	}
	return id
}

func (d *describer) replace(ids ...*string) {
	for _, id := range ids {
		*id = d.id(*id)
	}
}

func (d *describer) add(what, subject, owner string, details ...any) {
	d.halt.Check()
	d.facts = append(d.facts, fact{
		what: what, subject: d.id(subject), owner: d.id(owner), details: fmt.Sprintf("%#v", details),
	})
}

func (d *describer) element(e Element) Element {
	e.ID, e.Line, e.xml = d.id(e.ID), 0, nil
	return e
}

func (d *describer) elements(what string, list []*Element, owner string) {
	for _, e := range list {
		d.add(what, e.ID, owner, d.element(*e))
	}
}

func (d *describer) collaboration(what string, c Collaboration) {
	id := c.ID
	for _, p := range c.Participants {
		participant := *p
		participant.Element = d.element(p.Element)
		d.replace(&participant.Process)
		d.add("participant", p.ID, id, participant)
	}
	c.Element, c.Graph, c.Participants, c.MessageFlows = d.element(c.Element), Graph{}, nil, nil
	d.add(what, id, "", c)
}

func (d *describer) node(n Node, owner string) {
	id, maximum, triggers := n.ID, maximumOf(&n), n.Triggers
	n.Element, n.Graph, n.Triggers, n.LoopMaximum = d.element(n.Element), Graph{}, nil, nil
	d.replace(&n.Message, &n.Default, &n.Host)
	d.add(n.Kind.Words(), id, owner, n, maximum)
	for _, t := range triggers {
		t.tag, t.language, t.unnamed = "", "", false
		d.add("triggers of", id, owner, t)
	}
}

func (d *describer) flow(what string, f Flow, owner string) {
	id := f.ID
	f.Element = d.element(f.Element)
	d.replace(&f.Source, &f.Target, &f.Message)
	d.add(what, id, owner, f)
}

func (d *describer) diagram(diagram *Diagram) {
	d.add("diagram of", diagram.Element, "")
	for _, s := range diagram.Shapes {
		id, bounds, label := s.Element, rectText(s.Bounds), rectText(s.Label)
		s.Element, s.Bounds, s.Label = "", Rect{}, Rect{}
		d.add("shape of", id, diagram.Element, s, bounds, label)
	}
	for _, edge := range diagram.Edges {
		var line strings.Builder
		for _, p := range edge.Points {
			line.WriteString(numberText(p.X) + "," + numberText(p.Y) + " ")
		}
		d.add("line of", edge.Element, diagram.Element, line.String(), rectText(edge.Label))
	}
}

func rectText(box Rect) [4]string {
	return [4]string{numberText(box.X), numberText(box.Y), numberText(box.Width), numberText(box.Height)}
}
