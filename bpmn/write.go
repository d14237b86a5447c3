package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Write returns the document as UTF-8 XML in the order that the schema asks for.
//
// For a document that was read, choreographies, messages and new diagrams are written from the model, with the
// documentation and extensions of their originals, and everything else is copied.
func (d *Document) Write() ([]byte, error) {
	w := &writer{ids: IDs{}, kinds: map[string]Kind{}, pools: map[string]bool{}}
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	w.definitions(doc, d)
	w.copyRoots(d, "import", "extension")
	for _, m := range d.Messages {
		w.element(w.root, "message", m)
	}
	for _, c := range d.Collaborations {
		if c.xml == nil {
			w.collaboration("collaboration", c)
		}
	}
	for _, c := range d.Choreographies {
		w.collaboration("choreography", c)
	}
	for _, p := range d.Processes {
		if p.xml == nil {
			e := w.element(w.root, "process", &p.Element)
			e.CreateAttr("isExecutable", "false")
			w.graph(e, &p.Graph)
		}
	}
	w.copyRoots(d)
	usedIDs(w.root, w.ids)
	for _, diagram := range d.Diagrams {
		if diagram.xml != nil {
			usedIDs(diagram.xml, w.ids)
		}
	}
	for _, diagram := range d.Diagrams {
		if diagram.xml == nil {
			w.diagram(diagram)
		} else {
			w.root.AddChild(diagram.xml.Copy())
		}
	}
	w.copyRoots(d, "relationship")
	if d.root != nil {
		mendIDs(w.root)
		w.ids = usedIDs(w.root, IDs{})
		w.mendValues(w.root)
	}
	doc.WriteSettings.CanonicalAttrVal, doc.WriteSettings.CanonicalText = true, true
	doc.Indent(2)
	return doc.WriteToBytes()
}

type writer struct {
	root *etree.Element
	// model is the prefix of the model's namespace, with its colon.
	model string
	ids   IDs
	kinds map[string]Kind
	pools map[string]bool
}

var usualPrefixes = map[string]string{diagramSpace: "bpmndi", boundsSpace: "dc", pointsSpace: "di", ownSpace: "bpmnchor"}

// prefix returns the prefix of a namespace with its colon, and declares it if need be.
func (w *writer) prefix(space string) string {
	for _, a := range w.root.Attr {
		if a.Space == "xmlns" && a.Value == space {
			return a.Key + ":"
		}
	}
	prefix := usualPrefixes[space]
	for namespace(w.root, prefix) != "" {
		prefix += "x"
	}
	w.root.CreateAttr("xmlns:"+prefix, space)
	return prefix + ":"
}

func (w *writer) definitions(doc *etree.Document, d *Document) {
	if d.root == nil {
		w.model, w.root = "bpmn:", doc.CreateElement("bpmn:definitions")
		w.root.CreateAttr("xmlns:bpmn", modelSpace)
		for _, space := range []string{diagramSpace, boundsSpace, pointsSpace, ownSpace} {
			w.prefix(space)
		}
		w.root.CreateAttr("id", "bpmnchor-definitions")
		w.root.CreateAttr("exporter", "bpmnchor")
	} else {
		w.model, w.root = strings.TrimSuffix(d.root.FullTag(), d.root.Tag), doc.CreateElement(d.root.FullTag())
		for _, a := range d.root.Attr {
			if a.Value == namespace(d.root, d.root.Space) && strings.HasPrefix(a.FullKey(), "xmlns") {
				a.Value = modelSpace
			}
			w.root.CreateAttr(a.FullKey(), a.Value)
		}
	}
	if attr(w.root, "targetNamespace") == "" {
		w.root.CreateAttr("targetNamespace", "urn:bpmnchor:model")
	}
}

// managedAttributes are written from the model, keptAttributes are the standard's others.
var (
	managedAttributes = strings.Fields(`id name sourceRef targetRef messageRef processRef initiatingParticipantRef participantRefs
		participantRef messageFlowRef calledChoreographyRef loopType default attachedToRef`)
	keptAttributes = strings.Fields(`xmlns isClosed isImmediate gatewayDirection instantiate eventGatewayType itemRef textFormat
		isInterrupting cancelActivity parallelMultiple`)
)

// element starts an element with what all have: id, name, documentation and extensions.
func (w *writer) element(parent *etree.Element, tag string, from *Element) *etree.Element {
	e := parent.CreateElement(w.model + tag)
	set(e, "id", from.ID)
	if from.xml != nil && attr(from.xml, "name") != "" {
		set(e, "name", attr(from.xml, "name"))
	} else if tag != "textAnnotation" {
		set(e, "name", from.Name)
	}
	if from.xml == nil {
		if len(from.Sources) > 0 {
			set(e, w.prefix(ownSpace)+"source", strings.Join(from.Sources, " "))
		}
		if from.Documentation != "" {
			w.text(e, "documentation", from.Documentation)
		}
		return e
	}
	for _, a := range from.xml.Attr {
		if a.Space != "" || slices.Contains(keptAttributes, a.Key) {
			e.CreateAttr(a.FullKey(), a.Value)
		} else if !slices.Contains(managedAttributes, a.Key) {
			w.keep(e, a)
		}
	}
	w.carry(e, from, "documentation")
	for _, child := range from.xml.ChildElements() {
		if child.Tag == "extensionElements" || !in(child, modelSpace) {
			w.extend(e, child)
		}
	}
	return e
}

func set(e *etree.Element, key, value string) {
	if value != "" {
		e.CreateAttr(key, value)
	}
}

func (w *writer) text(parent *etree.Element, tag string, values ...string) {
	for _, value := range values {
		parent.CreateElement(w.model + tag).SetText(value)
	}
}

func (w *writer) collaboration(tag string, c *Collaboration) {
	if c.xml != nil {
		tag = c.xml.Tag
	}
	e := w.element(w.root, tag, &c.Element)
	if c.xml != nil {
		set(e, "initiatingParticipantRef", attr(c.xml, "initiatingParticipantRef"))
	}
	for _, p := range c.Participants {
		w.pools[p.ID] = true
		pool := w.element(e, "participant", &p.Element)
		set(pool, "processRef", p.Process)
		if w.carry(pool, &p.Element, "interfaceRef", "endPointRef", "participantMultiplicity"); p.Multiple && p.xml == nil {
			pool.CreateElement(w.model+"participantMultiplicity").CreateAttr("maximum", "2")
		}
	}
	for _, f := range c.MessageFlows {
		set(w.flow(e, "messageFlow", f), "messageRef", f.Message)
	}
	w.artifacts(e, &c.Element, &c.Graph)
	w.carry(e, &c.Element, "conversation", "Conversation", "conversationAssociation", "participantAssociation",
		"messageFlowAssociation", "correlationKey", "choreographyRef", "conversationLink")
	w.graph(e, &c.Graph)
}

func (w *writer) artifacts(e *etree.Element, owner *Element, g *Graph) {
	for _, note := range g.Notes {
		annotation := w.element(e, "textAnnotation", note)
		if w.carry(annotation, note, "text"); note.xml == nil {
			w.text(annotation, "text", note.Name)
		}
	}
	w.carry(e, owner, "association", "group")
}

func (w *writer) flow(parent *etree.Element, tag string, f *Flow) *etree.Element {
	e := w.element(parent, tag, &f.Element)
	set(e, "sourceRef", f.Source)
	set(e, "targetRef", f.Target)
	w.carry(e, &f.Element, "auditing", "monitoring", "categoryValueRef", "conditionExpression")
	return e
}

func (w *writer) graph(parent *etree.Element, g *Graph) {
	incoming, outgoing := map[string][]string{}, map[string][]string{}
	for _, f := range g.Flows {
		incoming[f.Target], outgoing[f.Source] = append(incoming[f.Target], f.ID), append(outgoing[f.Source], f.ID)
	}
	for _, n := range g.Nodes {
		w.kinds[n.ID] = n.Kind
		e := w.element(parent, string(n.Kind), &n.Element)
		set(e, "initiatingParticipantRef", n.Initiator)
		set(e, "attachedToRef", n.Host)
		if slices.Contains(outgoing[n.ID], n.Default) {
			set(e, "default", n.Default)
		}
		if n.Kind == CallChoreography {
			set(e, "calledChoreographyRef", n.Calls)
		}
		if n.Kind.HasBands() {
			set(e, "loopType", loopTypes[n.Loop])
		}
		if n.Kind == SendTask || n.Kind == ReceiveTask {
			set(e, "messageRef", n.Message)
		}
		if n.Instantiates && n.xml == nil {
			set(e, "instantiate", "true")
		}
		w.carry(e, &n.Element, "auditing", "monitoring", "categoryValueRef")
		w.text(e, "incoming", incoming[n.ID]...)
		w.text(e, "outgoing", outgoing[n.ID]...)
		w.text(e, "participantRef", n.Participants...)
		w.carry(e, &n.Element, "correlationKey", "participantAssociation", "activationCondition")
		w.text(e, "messageFlowRef", n.MessageFlows...)
		if w.carry(e, &n.Element, "property", "dataInput", "dataOutput", "InputAssociation", "OutputAssociation",
			"inputSet", "outputSet", "EventDefinition", "eventDefinitionRef"); n.xml == nil {
			for _, t := range n.Triggers {
				definition := e.CreateElement(w.model + string(t.Kind) + "EventDefinition")
				if set(definition, "messageRef", n.Message); t.Kind == OnCondition {
					definition.CreateElement(w.model + "condition")
				}
			}
		}
		w.graph(e, &n.Graph)
		w.artifacts(e, &n.Element, &n.Graph)
	}
	for _, f := range g.Flows {
		w.flow(parent, "sequenceFlow", f)
	}
}
