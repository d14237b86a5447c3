package sketch

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// tags has the element for each KIND of node.
var tags = map[string]string{
	"start":       "startEvent",
	"end":         "endEvent",
	"catch":       "intermediateCatchEvent",
	"throw":       "intermediateThrowEvent",
	"boundary":    "boundaryEvent",
	"task":        "task",
	"send":        "sendTask",
	"receive":     "receiveTask",
	"user":        "userTask",
	"sub":         "subProcess",
	"transaction": "transaction",
	"adhoc":       "adHocSubProcess",
	"call":        "callActivity",
	"xor":         "exclusiveGateway",
	"and":         "parallelGateway",
	"or":          "inclusiveGateway",
	"wait":        "eventBasedGateway",
	"complex":     "complexGateway",
}

// switches has the attribute that each of these flags sets to true.
var switches = map[string]string{
	"handler":     "triggeredByEvent",
	"instantiate": "instantiate",
	"compensates": "isForCompensation",
	"all":         "parallelMultiple",
}

// node adds a node to the parent, unless the words are an id, and returns its id.
func (b *builder) node(words []string, parent *etree.Element) string {
	id := ""
	if before, after, named := strings.Cut(words[0], "="); named {
		id, words[0] = before, after
	}
	kind, trigger, _ := strings.Cut(words[0], "/")
	tag := tags[kind]
	switch {
	case tag != "":
		words = words[1:]
	case kind[0] == '!':
		tag, trigger = tags["send"], ""
	case kind[0] == '?':
		tag, trigger = tags["catch"], "message"
	case strings.Contains(kind, ">"):
		tag, trigger = "choreographyTask", ""
	default:
		return words[0]
	}
	// A node with an id of its own uses up a number too, so that naming one does not renumber the rest.
	id = cmp.Or(id, b.fresh("n"))
	e := add(parent, tag, "id", id)
	b.nodes[id] = e
	if trigger != "" {
		add(e, trigger+"EventDefinition")
	}
	for _, word := range words {
		b.describe(e, word)
	}
	return id
}

// describe applies one word to a node.
func (b *builder) describe(e *etree.Element, word string) {
	key, value, _ := strings.Cut(word, ":")
	switch {
	case word[0] == '"':
		e.CreateAttr("name", strings.Trim(word, `"`))
	case word[0] == '@':
		host := word[1:]
		e.CreateAttr("attachedToRef", host)
		b.nodes[host].Parent().AddChild(e)
	case word[0] == '!':
		b.mention(message{from: b.pool, to: poolID(key[1:]), name: value}, b.senders, e)
	case word[0] == '?':
		b.mention(message{from: poolID(key[1:]), to: b.pool, name: value}, b.receivers, e)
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
		setCode(e.ChildElements()[0], value)
	case key == "needs":
		e.CreateAttr("startQuantity", value)
	case key == "gives":
		e.CreateAttr("completionQuantity", value)
	case key == "max":
		e.SelectElement("standardLoopCharacteristics").CreateAttr("loopMaximum", value)
	case key == "times":
		add(e.ChildElements()[0], "timeCycle").SetText("R" + value + "/P1D")
	case key == "or":
		add(e, value+"EventDefinition")
	default:
		setFlag(e, word)
	}
}

// mention notes a node among the senders or the receivers of a message.
func (b *builder) mention(m message, ends map[message][]string, node *etree.Element) {
	if len(b.senders[m])+len(b.receivers[m]) == 0 {
		b.messages = append(b.messages, m)
	}
	ends[m] = append(ends[m], idOf(node))
}

// setCode gives an event definition what pairs it with another: a link's name, or an errorRef, signalRef and so on.
func setCode(definition *etree.Element, code string) {
	trigger := strings.TrimSuffix(definition.Tag, "EventDefinition")
	if trigger == "link" {
		definition.CreateAttr("name", code)
	} else {
		definition.CreateAttr(trigger+"Ref", code)
	}
}

func setFlag(e *etree.Element, flag string) {
	switch {
	case flag == "continues" && e.Tag == "startEvent":
		e.CreateAttr("isInterrupting", "false")
	case flag == "continues":
		e.CreateAttr("cancelActivity", "false")
	case flag == "cycle":
		add(e.ChildElements()[0], "timeCycle").SetText("R/P1D")
	case flag == "loop" && e.Tag == "choreographyTask":
		e.CreateAttr("loopType", "Standard")
	case flag == "loop", flag == "while":
		add(e, "standardLoopCharacteristics", "testBefore", strconv.FormatBool(flag == "while"))
	case flag == "multi" && e.Tag == "choreographyTask":
		e.CreateAttr("loopType", "MultiInstanceParallel")
	case flag == "multi":
		add(e, "multiInstanceLoopCharacteristics")
	case flag == "sequential":
		lastChild(e).CreateAttr("isSequential", "true")
	case flag == "early":
		add(lastChild(e), "completionCondition").SetText("${enough}")
	case strings.HasPrefix(flag, "x") && len(flag) > 1:
		add(lastChild(e), "loopCardinality").SetText(flag[1:])
	case switches[flag] != "":
		e.CreateAttr(switches[flag], "true")
	default:
		e.CreateAttr("", "") // an unknown word spoils the XML, so that it cannot pass unnoticed
	}
}

func lastChild(e *etree.Element) *etree.Element { return e.ChildElements()[len(e.ChildElements())-1] }

// declare puts an element at the front of the parent, the first time that its name is used.
func (b *builder) declare(tag, name string, parent *etree.Element) {
	if !b.declared[name] {
		b.declared[name] = true
		parent.InsertChildAt(0, add(parent, tag, "id", poolID(name), "name", spaced(name)))
	}
}

// exchange gives a choreography task a message. The sender of its first is the initiator.
func (b *builder) exchange(task *etree.Element, route, name string) {
	from, to, _ := strings.Cut(route, ">")
	if task.SelectAttr("initiatingParticipantRef") == nil {
		task.CreateAttr("initiatingParticipantRef", poolID(from))
		for _, participant := range []string{from, to} {
			b.declare("participant", participant, b.process)
			add(task, "participantRef").SetText(poolID(participant))
		}
	}
	flow := b.messageFlow(b.process, poolID(from), poolID(to), name)
	// The schema wants participants first, then message flows, then nodes.
	b.process.InsertChildAt(len(b.process.SelectElements("participant")), flow)
	add(task, "messageFlowRef").SetText(idOf(flow))
}
