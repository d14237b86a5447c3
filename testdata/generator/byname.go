package generator

import "github.com/beevik/etree"

// dialect is how a sender gives the name of a message that has no flow. With the zero value it refers to the same
// message element as the receiver.
type dialect int

const (
	// ownElement refers to another message element of the same name.
	ownElement dialect = iota + 1
	camundaField
	camundaParameter
	zeebeInput
	zeebeHeader
	flowableEvent
	dialects
)

// messageName is the setting in which extensions give the name, and nameValues are the attributes that can hold it.
const messageName = "messageName"

var nameValues = []string{"stringValue", "source", "value"}

// byReference sends a message without a flow: once, twice in a row, or from one of two branches.
func byReference(a, b *path) {
	m := a.message(a.pool, b.pool)
	m.byReference = true
	m.dialect = dialect(a.random.IntN(int(dialects)))
	switch a.random.IntN(3) {
	case 0:
		a.send(m)
	case 1:
		a.send(m)
		a.send(m)
		b.receive(m)
	default:
		split := a.gateway("exclusive")
		one, other := a.from(split), a.from(split)
		one.send(m)
		other.send(m)
		// At times a third branch forgets to send.
		if a.oneIn(4) {
			a.merge("exclusive", one, other, a.from(split))
		} else {
			a.merge("exclusive", one, other)
		}
	}
	b.receive(m)
}

// writeName lets a task or an event definition name a message.
func (w *writer) writeName(e *etree.Element, n *node, sent message) {
	if len(n.sends) == 0 || sent.dialect == 0 {
		e.CreateAttr("messageRef", w.declare("message", sent.name))
		return
	}
	switch sent.dialect {
	case ownElement:
		id := "message" + n.id
		child(w.root, "message", "id", id, "name", sent.name)
		e.CreateAttr("messageRef", id)
	case camundaField:
		extend(e, "field", "name", messageName, "stringValue", sent.name)
	case camundaParameter:
		child(extend(e, "inputOutput"), "engine:inputParameter", "name", messageName).SetText(sent.name)
	case zeebeInput:
		child(extend(e, "ioMapping"), "engine:input", "target", messageName, "source", sent.name)
	case zeebeHeader:
		child(extend(e, "taskHeaders"), "engine:header", "key", messageName, "value", sent.name)
	default:
		extend(e, "eventType").SetText(sent.name)
	}
}

// writeCall writes a call as Camunda 8 does, in a detailed model.
func (w *writer) writeCall(e *etree.Element) {
	if called := e.SelectAttrValue("calledElement", ""); called != "" && w.detailed {
		e.RemoveAttr("calledElement")
		extend(e, "calledElement", "processId", called)
	}
}

// extend adds an engine's extension to an element.
func extend(e *etree.Element, tag string, attributes ...string) *etree.Element {
	extensions := e.SelectElement("extensionElements")
	if extensions == nil {
		extensions = etree.NewElement("extensionElements")
		e.InsertChildAt(0, extensions)
	}
	return child(extensions, "engine:"+tag, append([]string{"xmlns:engine", "urn:engine"}, attributes...)...)
}
