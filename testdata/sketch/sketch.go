// Package sketch makes models for tests and benchmarks: from a short notation, from terms, and at random.
//
// A sketch has one statement on each line:
//
//	pool NAME [multi]      box NAME      process NAME      choreography NAME
//	NODE -> NODE -label-> NODE           (-?label-> is conditional, -*-> the default)
//	flow ID ID [NAME]                    a message flow that is drawn as it stands
//
// A node is the id of another, or a list of words: [ID=]KIND[/TRIGGER], "a name", @HOST, in:SUBPROCESS, code:CODE,
// calls:ID, ref:MESSAGE, a flag, and messages as !PEER:NAME or ?PEER:NAME. Without a kind it is a send task or a
// catch event. Each message gets flows to its counterparts, or else to the peer's border; a name that starts with _
// is left off them. In a choreography, A>B:NAME is a task. In names, ~ stands for a space.
package sketch

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

var (
	arrow = regexp.MustCompile(`\s-(?:([^\s>]+)-)?>\s`)
	words = regexp.MustCompile(`"[^"]*"|\S+`)
	kinds = map[string]string{
		"start": "startEvent", "end": "endEvent", "catch": "intermediateCatchEvent", "throw": "intermediateThrowEvent",
		"boundary": "boundaryEvent", "task": "task", "send": "sendTask", "receive": "receiveTask", "user": "userTask",
		"sub": "subProcess", "transaction": "transaction", "adhoc": "adHocSubProcess", "call": "callActivity",
		"xor": "exclusiveGateway", "and": "parallelGateway", "or": "inclusiveGateway", "wait": "eventBasedGateway", "complex": "complexGateway",
	}
	attributes = map[string][2]string{
		"handler": {"triggeredByEvent", "true"}, "instantiate": {"instantiate", "true"}, "compensates": {"isForCompensation", "true"},
	}
)

type message struct{ from, to, name string }

type builder struct {
	root, collaboration, process *etree.Element
	pool                         string
	nodes                        map[string]*etree.Element
	declared                     map[string]bool
	order                        []message
	senders, receivers           map[message][]string
	count                        int
}

// BPMN writes a sketch as XML, with one element on each line.
func BPMN(sketch string) string {
	doc := etree.NewDocument()
	b := &builder{
		root:  add(&doc.Element, "definitions", "xmlns", "http://www.omg.org/spec/BPMN/20100524/MODEL", "id", "model", "targetNamespace", "urn:sketch"),
		nodes: map[string]*etree.Element{}, declared: map[string]bool{}, senders: map[message][]string{}, receivers: map[message][]string{},
	}
	b.collaboration = add(b.root, "collaboration", "id", "collaboration")
	var drawn [][]string
	for line := range strings.Lines(sketch) {
		switch fields := append(strings.Fields(line), "", "", ""); fields[0] {
		case "", "#":
		case "pool", "box", "process", "choreography":
			b.open(fields[0], fields[1], fields[2] == "multi")
		case "flow":
			drawn = append(drawn, fields[1:])
		default:
			b.chain(line)
		}
	}
	for _, f := range drawn {
		b.messageFlow(b.collaboration, f[0], f[1], f[2])
	}
	for _, m := range b.order {
		from, to := slices.Concat(b.senders[m], []string{m.from}), slices.Concat(b.receivers[m], []string{m.to})
		for _, source := range from[:max(1, len(from)-1)] {
			for _, target := range to[:max(1, len(to)-1)] {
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

func spaced(name string) string { return strings.ReplaceAll(name, "~", " ") }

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

func (b *builder) fresh(stem string) string {
	b.count++
	return fmt.Sprintf("%s%04d", stem, b.count)
}

func (b *builder) open(kind, name string, multiple bool) {
	if b.pool = poolID(name); kind == "choreography" {
		b.process = add(b.root, "choreography", "id", b.pool)
		return
	}
	process := ""
	if kind != "box" {
		process, b.process = "p"+b.pool, add(b.root, "process", "id", "p"+b.pool)
	}
	if kind == "process" {
		b.process.CreateAttr("name", spaced(name))
	} else if pool := add(b.collaboration, "participant", "id", b.pool, "name", spaced(name), "processRef", process); multiple {
		add(pool, "participantMultiplicity", "maximum", "3")
	}
}

func (b *builder) messageFlow(parent *etree.Element, source, target, name string) *etree.Element {
	if strings.HasPrefix(name, "_") {
		name = ""
	}
	return add(parent, "messageFlow", "id", b.fresh("m"), "name", spaced(name), "sourceRef", source, "targetRef", target)
}

func (b *builder) chain(line string) {
	arrows, previous := arrow.FindAllStringSubmatch(line, -1), ""
	parent := b.process
	for i, text := range arrow.Split(line, -1) {
		id := b.node(words.FindAllString(text, -1), parent)
		if i > 0 {
			label := arrows[i-1][1]
			flow := add(parent, "sequenceFlow", "id", b.fresh("f"), "name", spaced(strings.TrimLeft(label, "?*")), "sourceRef", previous, "targetRef", id)
			if strings.HasPrefix(label, "?") {
				add(flow, "conditionExpression").SetText("data")
			} else if label == "*" {
				b.nodes[previous].CreateAttr("default", idOf(flow))
			}
		}
		if previous = id; b.nodes[id] != nil {
			parent = b.nodes[id].Parent()
		}
	}
}

// node adds a node beside the one before it, unless the words are an id, and returns its id.
func (b *builder) node(list []string, parent *etree.Element) string {
	id, first, named := strings.Cut(list[0], "=")
	if !named {
		id, first = "", id
	}
	kind, trigger, _ := strings.Cut(first, "/")
	switch list[0] = first; {
	case kinds[kind] != "":
		kind, list = kinds[kind], list[1:]
	case kind[0] == '!':
		kind, trigger = "sendTask", ""
	case kind[0] == '?':
		kind, trigger = kinds["catch"], "message"
	case strings.Contains(kind, ">"):
		kind, trigger = "choreographyTask", ""
	default:
		return first
	}
	e := add(parent, kind, "id", cmp.Or(id, b.fresh("n")))
	if b.nodes[idOf(e)] = e; trigger != "" {
		add(e, trigger+"EventDefinition")
	}
	for _, word := range list {
		b.describe(e, word)
	}
	return idOf(e)
}

func (b *builder) declare(tag, id string, parent *etree.Element) {
	if !b.declared[id] {
		b.declared[id] = true
		parent.InsertChildAt(0, add(parent, tag, "id", poolID(id), "name", spaced(id)))
	}
}

func (b *builder) describe(e *etree.Element, word string) {
	key, value, _ := strings.Cut(word, ":")
	switch {
	case word[0] == '"':
		e.CreateAttr("name", strings.Trim(word, `"`))
	case word[0] == '@':
		e.CreateAttr("attachedToRef", word[1:])
		b.nodes[word[1:]].Parent().AddChild(e)
	case word[0] == '!', word[0] == '?':
		m, ends := message{b.pool, poolID(key[1:]), value}, b.senders
		if word[0] == '?' {
			m, ends = message{m.to, m.from, value}, b.receivers
		}
		if len(b.senders[m])+len(b.receivers[m]) == 0 {
			b.order = append(b.order, m)
		}
		ends[m] = append(ends[m], idOf(e))
	case strings.Contains(key, ">"):
		b.exchange(e, key, value)
	case key == "in":
		b.nodes[value].AddChild(e)
	case key == "calls":
		e.CreateAttr("calledElement", "p"+value)
	case key == "ref":
		b.declare("message", value, b.root)
		cmp.Or(e.SelectElement("messageEventDefinition"), e).CreateAttr("messageRef", value)
	case key == "code":
		definition := e.ChildElements()[0]
		definition.CreateAttr(cmp.Or(map[string]string{"link": "name"}[definition.Tag[:4]], strings.TrimSuffix(definition.Tag, "EventDefinition")+"Ref"), value)
	case word == "continues":
		e.CreateAttr(map[bool]string{true: "isInterrupting", false: "cancelActivity"}[e.Tag == "startEvent"], "false")
	case word == "cycle":
		add(e.ChildElements()[0], "timeCycle").SetText("R/P1D")
	case word == "loop" && e.Tag == "choreographyTask":
		e.CreateAttr("loopType", "Standard")
	case word == "loop", word == "while":
		add(e, "standardLoopCharacteristics", "testBefore", fmt.Sprint(word == "while"))
	case word == "multi":
		add(e, "multiInstanceLoopCharacteristics")
	default:
		e.CreateAttr(attributes[word][0], attributes[word][1])
	}
}

// exchange gives a choreography task a message.
func (b *builder) exchange(task *etree.Element, route, name string) {
	from, to, _ := strings.Cut(route, ">")
	if task.SelectAttr("initiatingParticipantRef") == nil {
		task.CreateAttr("initiatingParticipantRef", poolID(from))
		for _, party := range []string{from, to} {
			b.declare("participant", party, b.process)
			add(task, "participantRef").SetText(poolID(party))
		}
	}
	flow := b.messageFlow(b.process, poolID(from), poolID(to), name)
	b.process.InsertChildAt(len(b.process.SelectElements("participant")), flow)
	add(task, "messageFlowRef").SetText(idOf(flow))
}
