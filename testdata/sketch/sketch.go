package sketch

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

var (
	// arrowPattern matches " -> " and " -label-> ", and captures the label.
	arrowPattern = regexp.MustCompile(`\s-(?:([^\s>]+)-)?>\s`)
	wordPattern  = regexp.MustCompile(`"[^"]*"|\S+`)
)

type message struct{ from, to, name string }

type builder struct {
	root, collaboration *etree.Element
	// process is the process or choreography that nodes go into, and pool is the id of its pool.
	process *etree.Element
	pool    string
	nodes   map[string]*etree.Element
	// declared holds the messages and the choreography's participants that have their element.
	declared map[string]bool
	// messages lists those that nodes send or receive, as first mentioned; senders and receivers have the nodes' ids.
	messages           []message
	senders, receivers map[message][]string
	count              int
}

// BPMN writes a sketch as XML, with one element on each line.
func BPMN(sketch string) string {
	doc := etree.NewDocument()
	b := &builder{
		nodes:     map[string]*etree.Element{},
		declared:  map[string]bool{},
		senders:   map[message][]string{},
		receivers: map[message][]string{},
	}
	b.root = add(&doc.Element, "definitions",
		"xmlns", "http://www.omg.org/spec/BPMN/20100524/MODEL", "id", "model", "targetNamespace", "urn:sketch")
	b.collaboration = add(b.root, "collaboration", "id", "collaboration")
	var drawn []message
	for line := range strings.Lines(sketch) {
		fields := append(strings.Fields(line), "", "", "") // a field that is left out reads as empty
		switch fields[0] {
		case "", "#":
		case "pool", "box", "process", "choreography":
			b.open(fields[0], fields[1], fields[2])
		case "flow":
			drawn = append(drawn, message{from: fields[1], to: fields[2], name: fields[3]})
		default:
			b.chain(line)
		}
	}
	for _, m := range drawn {
		b.messageFlow(b.collaboration, m.from, m.to, m.name)
	}
	for _, m := range b.messages {
		for _, source := range nodesOrBorder(b.senders[m], m.from) {
			for _, target := range nodesOrBorder(b.receivers[m], m.to) {
				b.messageFlow(b.collaboration, source, target, m.name)
			}
		}
	}
	if len(b.collaboration.Child) == 0 {
		b.root.RemoveChild(b.collaboration)
	}
	doc.Indent(1)
	text, _ := doc.WriteToString() // it writes to memory
	return text
}

func nodesOrBorder(nodes []string, pool string) []string {
	if len(nodes) == 0 {
		return []string{pool}
	}
	return nodes
}

func spaced(name string) string { return strings.ReplaceAll(name, "~", " ") }

// add appends an element with attributes, given as name, value, name, value. Empty ones are left out.
func add(parent *etree.Element, tag string, attributes ...string) *etree.Element {
	e := parent.CreateElement(tag)
	for pair := range slices.Chunk(attributes, 2) {
		if pair[1] != "" {
			e.CreateAttr(pair[0], pair[1])
		}
	}
	return e
}

func idOf(e *etree.Element) string { return e.SelectAttrValue("id", "") }

func poolID(name string) string { return strings.ReplaceAll(name, "~", "") }

// fresh pads its numbers, so that ids sort in the order in which they were made.
func (b *builder) fresh(stem string) string {
	b.count++
	return fmt.Sprintf("%s%04d", stem, b.count)
}

// open starts a pool, a black box, a process without a pool, or a choreography.
func (b *builder) open(kind, name, instances string) {
	b.pool = poolID(name)
	processID := "p" + b.pool
	switch kind {
	case "choreography":
		b.process = add(b.root, "choreography", "id", b.pool)
	case "process":
		b.process = add(b.root, "process", "id", processID)
		b.process.CreateAttr("name", spaced(name))
	case "pool":
		b.process = add(b.root, "process", "id", processID)
		b.participant(name, processID, instances)
	case "box":
		b.participant(name, "", instances)
	}
}

func (b *builder) participant(name, processID, instances string) {
	pool := add(b.collaboration, "participant", "id", b.pool, "name", spaced(name), "processRef", processID)
	if instances == "multi" {
		add(pool, "participantMultiplicity", "maximum", "3")
	} else if least, most, isRange := strings.Cut(instances, ".."); isRange {
		add(pool, "participantMultiplicity", "minimum", least, "maximum", most)
	}
}

func (b *builder) messageFlow(parent *etree.Element, source, target, name string) *etree.Element {
	if strings.HasPrefix(name, "_") {
		name = ""
	}
	return add(parent, "messageFlow",
		"id", b.fresh("m"), "name", spaced(name), "sourceRef", source, "targetRef", target)
}

// chain adds a line of nodes with arrows between them. Each goes into the (sub-)process of the one before it.
func (b *builder) chain(line string) {
	arrows := arrowPattern.FindAllStringSubmatch(line, -1)
	parent := b.process
	previous := ""
	for i, text := range arrowPattern.Split(line, -1) {
		id := b.node(wordPattern.FindAllString(text, -1), parent)
		if i > 0 {
			b.sequenceFlow(parent, previous, id, arrows[i-1][1])
		}
		previous = id
		if node := b.nodes[id]; node != nil {
			parent = node.Parent()
		}
	}
}

func (b *builder) sequenceFlow(parent *etree.Element, source, target, label string) {
	name := spaced(strings.TrimLeft(label, "?*"))
	flow := add(parent, "sequenceFlow", "id", b.fresh("f"), "name", name, "sourceRef", source, "targetRef", target)
	switch {
	case strings.HasPrefix(label, "?"):
		add(flow, "conditionExpression").SetText("data")
	case label == "*":
		b.nodes[source].CreateAttr("default", idOf(flow))
	}
}
