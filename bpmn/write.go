package bpmn

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// Write returns the document as UTF-8 XML in the order that the schema asks for.
//
// For a document that was read, choreographies, messages and new diagrams are written from the model, with the
// documentation and extensions of their originals, and everything else is copied.
func (d *Document) Write() ([]byte, error) { return d.WriteContext(context.Background()) }

// WriteContext is [Document.Write] that gives up with the context's error.
func (d *Document) WriteContext(ctx context.Context) (_ []byte, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	w := &writer{ids: IDs{}, kinds: map[string]Kind{}, halt: stop}
	w.pools, w.stuck = map[string]bool{}, map[string]bool{}
	if d.root == nil {
		w.newRoot()
	} else {
		w.rootLike(d.root)
	}
	if attr(w.root, "targetNamespace") == "" {
		w.root.CreateAttr("targetNamespace", "urn:bpmnchor:model") // the schema requires one
	}
	w.copyRoots(d, func(tag string) bool { return tag == "import" || tag == "extension" })
	w.model(d)
	w.copyRoots(d, func(tag string) bool { return !slices.Contains(placedRoots, tag) })
	w.diagrams(d.Diagrams)
	w.copyRoots(d, func(tag string) bool { return tag == "relationship" })
	if d.root != nil {
		w.repair()
	}

	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	doc.CreateText("\n")
	doc.AddChild(w.root)
	doc.CreateText("\n")
	// The canonical forms escape line breaks in attributes, which a parser would else turn into spaces.
	doc.WriteSettings.CanonicalAttrVal = true
	doc.WriteSettings.CanonicalText = true
	stop.Check()
	indent(w.root, "\n")
	stop.Check()
	return doc.WriteToBytes()
}

// writer builds the XML of a document. Most methods are named after what they write. The schema fixes the order of an
// element's children, so the order of the calls matters.
type writer struct {
	root *etree.Element
	// modelPrefix is the prefix of the model's namespace with its colon, or empty if that is the default namespace.
	modelPrefix string
	ids         IDs
	// kinds and pools hold the nodes and participants written so far. A shape's attributes depend on what it draws.
	kinds map[string]Kind
	pools map[string]bool
	// stuck marks the stuck ends among them.
	stuck map[string]bool
	// signals holds the id of the declaration for each code that new events refer to.
	signals map[string]string
	halt    *halt.Point
}

var usualPrefixes = map[string]string{
	diagramSpace:  "bpmndi",
	boundsSpace:   "dc",
	pointsSpace:   "di",
	ownSpace:      "bpmnchor",
	colourSpace:   "bioc",
	instanceSpace: "xsi",
}

// prefix returns the prefix of a namespace with its colon, and declares it if need be.
func (w *writer) prefix(space string) string {
	for _, a := range w.root.Attr {
		if a.Space == "xmlns" && a.Value == space {
			return a.Key + ":"
		}
	}
	prefix := usualPrefixes[space]
	// The file may use the usual prefix for something else: then dc becomes dcx.
	for namespace(w.root, prefix) != "" {
		prefix += "x"
	}
	w.root.CreateAttr("xmlns:"+prefix, space)
	return prefix + ":"
}

// newRoot starts a document that was built in code.
func (w *writer) newRoot() {
	w.modelPrefix = "bpmn:"
	w.root = etree.NewElement("bpmn:definitions")
	w.root.CreateAttr("xmlns:bpmn", modelSpace)
	for _, space := range []string{diagramSpace, boundsSpace, pointsSpace, ownSpace} {
		w.prefix(space)
	}
	w.root.CreateAttr("id", "bpmnchor-definitions")
	w.root.CreateAttr("exporter", "bpmnchor")
}

// rootLike starts a document with the prefixes and attributes of its original, on which copied elements rely.
func (w *writer) rootLike(original *etree.Element) {
	w.modelPrefix = strings.TrimSuffix(original.FullTag(), original.Tag)
	w.root = etree.NewElement(original.FullTag())
	spelling := namespace(original, original.Space)
	for _, a := range original.Attr {
		// The reader accepts near misses of the model's namespace, which the schema does not.
		if a.Value == spelling && strings.HasPrefix(a.FullKey(), "xmlns") {
			a.Value = modelSpace
		}
		w.root.CreateAttr(a.FullKey(), a.Value)
	}
}

// model writes the top-level elements that are not copied.
func (w *writer) model(d *Document) {
	for _, m := range d.Messages {
		w.element(w.root, "message", m)
	}
	w.declareSignals(d)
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
}

// element starts an element with what all have: id, name, documentation and extensions.
func (w *writer) element(parent *etree.Element, tag string, from *Element) *etree.Element {
	w.halt.Check()
	e := parent.CreateElement(w.modelPrefix + tag)
	setAttr(e, "id", from.ID)
	if from.xml != nil && attr(from.xml, "name") != "" {
		setAttr(e, "name", attr(from.xml, "name")) // with its line breaks, which Name has lost
	} else if tag != "textAnnotation" { // a note's Name is its text
		setAttr(e, "name", from.Name)
	}
	if from.xml != nil {
		w.carryCommon(e, from)
		return e
	}
	if len(from.Sources) > 0 {
		setAttr(e, w.prefix(ownSpace)+"source", strings.Join(from.Sources, " "))
	}
	if from.Documentation != "" {
		w.text(e, "documentation", from.Documentation)
	}
	return e
}

// text adds one <tag>value</tag> for each value.
func (w *writer) text(parent *etree.Element, tag string, values ...string) {
	for _, value := range values {
		parent.CreateElement(w.modelPrefix + tag).SetText(value)
	}
}

func (w *writer) collaboration(tag string, c *Collaboration) {
	// The original may be a globalChoreographyTask, which has an initiator.
	initiator := ""
	if c.xml != nil {
		tag = c.xml.Tag
		initiator = attr(c.xml, "initiatingParticipantRef")
	}
	e := w.element(w.root, tag, &c.Element)
	setAttr(e, "initiatingParticipantRef", initiator)
	for _, p := range c.Participants {
		w.participant(e, p)
	}
	for _, f := range c.MessageFlows {
		flow := w.flow(e, "messageFlow", f)
		setAttr(flow, "messageRef", f.Message)
	}
	w.artifacts(e, &c.Element, &c.Graph)
	w.carry(e, &c.Element, "conversation", "Conversation", "conversationAssociation", "participantAssociation",
		"messageFlowAssociation", "correlationKey", "choreographyRef", "conversationLink")
	w.graph(e, &c.Graph)
}

func (w *writer) participant(parent *etree.Element, p *Participant) {
	w.pools[p.ID] = true
	e := w.element(parent, "participant", &p.Element)
	setAttr(e, "processRef", p.Process)
	w.carry(e, &p.Element, "interfaceRef", "endPointRef", "participantMultiplicity")
	if p.Multiple && p.xml == nil {
		// The model has no count, and 2 is the least that means several.
		multiplicity := e.CreateElement(w.modelPrefix + "participantMultiplicity")
		if p.Multiplicity.Minimum > 0 {
			multiplicity.CreateAttr("minimum", strconv.Itoa(p.Multiplicity.Minimum))
		}
		multiplicity.CreateAttr("maximum", strconv.Itoa(max(2, p.Multiplicity.Minimum, p.Multiplicity.Maximum)))
	}
}

// artifacts writes the notes of a graph, and carries over its owner's associations and groups.
func (w *writer) artifacts(e *etree.Element, owner *Element, g *Graph) {
	for _, note := range g.Notes {
		annotation := w.element(e, "textAnnotation", note)
		if note.xml != nil {
			w.carry(annotation, note, "text")
		} else {
			w.text(annotation, "text", note.Name)
		}
	}
	w.carry(e, owner, "association", "group")
}

func (w *writer) flow(parent *etree.Element, tag string, f *Flow) *etree.Element {
	e := w.element(parent, tag, &f.Element)
	setAttr(e, "sourceRef", f.Source)
	setAttr(e, "targetRef", f.Target)
	w.carry(e, &f.Element, "auditing", "monitoring", "categoryValueRef", "conditionExpression")
	return e
}

func (w *writer) graph(parent *etree.Element, g *Graph) {
	incoming, outgoing := map[string][]string{}, map[string][]string{}
	for _, f := range g.Flows {
		incoming[f.Target] = append(incoming[f.Target], f.ID)
		outgoing[f.Source] = append(outgoing[f.Source], f.ID)
	}
	for _, n := range g.Nodes {
		w.node(parent, n, incoming[n.ID], outgoing[n.ID])
	}
	for _, f := range g.Flows {
		w.flow(parent, "sequenceFlow", f)
	}
}

// node writes a node, given the ids of its sequence flows.
func (w *writer) node(parent *etree.Element, n *Node, incoming, outgoing []string) {
	w.kinds[n.ID] = n.Kind
	e := w.element(parent, string(n.Kind), &n.Element)
	setNodeAttributes(e, n, outgoing)
	if n.Stuck {
		w.stuck[n.ID] = true
		e.CreateAttr(w.prefix(ownSpace)+"stuck", "true")
	}
	w.carry(e, &n.Element, "auditing", "monitoring", "categoryValueRef")
	w.text(e, "incoming", incoming...)
	w.text(e, "outgoing", outgoing...)
	w.text(e, "participantRef", n.Participants...)
	w.carry(e, &n.Element, "correlationKey", "participantAssociation", "activationCondition")
	w.text(e, "messageFlowRef", n.MessageFlows...)
	if n.Loop == Repeat && n.xml == nil && !n.Kind.HasBands() {
		w.standardLoop(e, n)
	}
	w.carry(e, &n.Element, "property", "dataInput", "dataOutput", "InputAssociation", "OutputAssociation",
		"inputSet", "outputSet")
	w.triggers(e, n)
	if n.Loop.Multiple() && n.xml == nil && !n.Kind.HasBands() {
		marker := e.CreateElement(w.modelPrefix + "multiInstanceLoopCharacteristics")
		marker.CreateAttr("isSequential", strconv.FormatBool(n.Loop == MultiSequential))
	}
	w.graph(e, &n.Graph)
	w.artifacts(e, &n.Element, &n.Graph)
}

func (w *writer) standardLoop(activity *etree.Element, n *Node) {
	marker := activity.CreateElement(w.modelPrefix + "standardLoopCharacteristics")
	if n.LoopMaximum != nil {
		marker.CreateAttr("loopMaximum", strconv.Itoa(*n.LoopMaximum))
	}
}

func setNodeAttributes(e *etree.Element, n *Node, outgoing []string) {
	setAttr(e, "initiatingParticipantRef", n.Initiator)
	setAttr(e, "attachedToRef", n.Host)
	if slices.Contains(outgoing, n.Default) {
		setAttr(e, "default", n.Default)
	}
	if n.Kind == CallChoreography {
		setAttr(e, "calledChoreographyRef", n.Calls)
	}
	if n.Kind.HasBands() {
		setAttr(e, "loopType", loopTypes[n.Loop])
	}
	// An event's message stands on its event definition.
	if n.Kind == SendTask || n.Kind == ReceiveTask {
		setAttr(e, "messageRef", n.Message)
	}
	if n.Instantiates && n.xml == nil {
		setAttr(e, "instantiate", "true")
	}
	if n.AwaitsAll && n.xml == nil {
		if n.Kind == EventBased {
			setAttr(e, "eventGatewayType", "Parallel")
		} else {
			setAttr(e, "parallelMultiple", "true")
		}
	}
}
