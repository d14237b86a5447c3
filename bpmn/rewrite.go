package bpmn

import (
	"bytes"
	"context"
	"slices"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// Rewrite returns the file original, from which before was read, with the differences between before and after.
// XML that they do not concern keeps its bytes, and new XML follows the file's encoding, line ends, indentation and
// prefixes. Neither document is changed.
//
// Elements are matched by their ids. Nodes, flows, messages, shapes and edges may be added, removed and changed, and a
// flow may move to another graph, or between sequence flows and message flows. A new id that is illegal, or that the
// file uses for something else, is replaced.
//
// What follows from a difference need not be in after. A node or flow loses what its new kind cannot have, lanes and
// lists of flows are kept right, and a removed element takes its drawing along and leaves its notes to a neighbour.
//
// The result is read back. Any difference that it lacks is an [Error].
func Rewrite(ctx context.Context, original []byte, before, after *Document) (_ []byte, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	file, err := openOriginal(stop, original, before)
	if err != nil {
		return nil, err
	}
	r := newRewriter(stop, file, settle(stop, before, after))
	r.messages()
	r.nodes()
	r.flows()
	r.associations()
	r.flowLists()
	r.lanes()
	r.diagrams()
	r.removals()
	result := file.Bytes()
	if err := r.verify(ctx, result); err != nil {
		return nil, err
	}
	return result, nil
}

func openOriginal(stop *halt.Point, original []byte, before *Document) (*verbatim.File, error) {
	text, err := Decode(before.File, original)
	if err != nil {
		return nil, err
	}
	hasGrown := slices.ContainsFunc(inventoryOf(before).elements, func(e *Element) bool { return e.xml == nil })
	if before.root == nil || !bytes.Equal(text, before.text) || hasGrown {
		return nil, errorAt(before.File, 0, "%v", verbatim.ErrOtherFile)
	}
	file, err := verbatim.Open(stop, original, codingOf(original), before.root, canonicalSpace)
	if err != nil {
		return nil, errorAt(before.File, 0, "%v", err)
	}
	return file, nil
}

// rewriter makes the edits to one file. Most methods are named after what they bring up to date. A difference that
// none of them writes is left for verify to find.
type rewriter struct {
	*change
	habits
	file *verbatim.File
	// editable holds the editable form of each element that was parsed.
	editable map[*etree.Element]*verbatim.Element
	// elements holds the XML of the model's elements, old and new, by their ids in the model.
	elements map[string]*verbatim.Element
	// ids holds the ids that are taken, and written the id in the file of each new element.
	ids     IDs
	written map[string]string
	// rerouted holds the flows that are new, removed, of another kind or have another end.
	rerouted map[string]bool
	// latest holds the child that was last added for each parent and tag, which saves searching a large parent again.
	latest map[slot]*verbatim.Element
	halt   *halt.Point
}

func newRewriter(stop *halt.Point, file *verbatim.File, c *change) *rewriter {
	r := &rewriter{
		change:   c,
		file:     file,
		editable: map[*etree.Element]*verbatim.Element{},
		elements: map[string]*verbatim.Element{},
		ids:      IDs{},
		written:  map[string]string{},
		rerouted: map[string]bool{},
		latest:   map[slot]*verbatim.Element{},
		halt:     stop,
	}
	for e := range file.Root.All {
		r.editable[e.Parsed] = e
		r.ids[e.Get("id")] = true
		r.ids[e.Get("xml:id")] = true
	}
	for _, e := range c.old.elements {
		r.elements[e.ID] = r.editable[e.xml]
		r.ids[e.ID] = true
	}
	r.habits = r.learnHabits()
	r.chooseIDs()
	return r
}

// chooseIDs gives each new element its id in the file. Those that can keep theirs go first, so that none is taken away.
func (r *rewriter) chooseIDs() {
	var displaced []string
	for _, e := range r.wanted.elements {
		switch {
		case r.elements[e.ID] != nil:
		case r.ids[e.ID] || legalID(e.ID) != e.ID:
			displaced = append(displaced, e.ID)
		default:
			r.written[e.ID] = r.ids.Fresh(e.ID)
		}
	}
	for _, id := range displaced {
		r.written[id] = r.ids.Fresh(id)
	}
}

// create adds the XML of a new element, with what all elements have.
func (r *rewriter) create(parent *verbatim.Element, tag string, from *Element) {
	e := r.add(parent, modelSpace, tag)
	r.elements[from.ID] = e
	e.Set("id", r.written[from.ID])
	e.Set("name", from.Name)
	if from.Documentation != "" {
		r.add(e, modelSpace, "documentation").SetText(from.Documentation)
	}
}

func (r *rewriter) rename(old, wanted *Element) {
	if old.Name != wanted.Name {
		r.elements[old.ID].Set("name", wanted.Name)
	}
}

func (r *rewriter) messages() {
	for _, message := range r.wanted.Messages {
		if old := r.old.byID[message.ID]; old != nil {
			r.rename(old, message)
		} else {
			r.create(r.file.Root, "message", message)
		}
	}
}

// removals takes out the messages, nodes and flows that are gone, and the entries of lists that name them.
func (r *rewriter) removals() {
	remove := func(id string) {
		if r.wanted.byID[id] == nil {
			r.elements[id].Remove()
		}
	}
	for _, message := range r.old.Messages {
		remove(message.ID)
	}
	for _, n := range r.old.nodes {
		remove(n.ID)
	}
	for _, f := range r.old.flows {
		remove(f.ID)
	}
	for id, entries := range r.entries {
		leftMessages := r.old.flow[id].isMessage && !r.wanted.flow[id].isMessage
		for _, entry := range entries {
			if r.gone[id] || leftMessages && entry.Tag == "messageFlowRef" {
				entry.Remove()
			}
		}
	}
}
