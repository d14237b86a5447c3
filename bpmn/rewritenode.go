package bpmn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

func (r *rewriter) nodes() {
	for _, n := range r.wanted.nodes {
		r.halt.Check()
		old, kept := r.old.node[n.ID]
		switch parent := r.elements[n.owner]; {
		case kept:
			r.rename(&old.Element, &n.Element)
			r.node(old.Node, n.Node)
		case parent != nil && r.elements[n.ID] == nil && nodeKinds[n.Kind]:
			r.create(parent, string(n.Kind), &n.Element)
			r.node(&Node{Kind: n.Kind}, n.Node)
		}
	}
}

func (r *rewriter) node(old, n *Node) {
	e := r.elements[n.ID]
	if old.Kind != n.Kind && nodeKinds[n.Kind] {
		r.kind(e, n.Kind)
	}
	// put writes a value that has changed, or that the former kind had elsewhere or not at all.
	put := func(key string, changed bool, value string) {
		needed := changed || value != "" && !mayHave(old.Kind, key)
		if needed && (value == "" || mayHave(n.Kind, key)) {
			e.Set(key, value)
		}
	}
	flag := func(key string, was, is bool, value string) {
		if !is {
			value = ""
		}
		put(key, was != is, value)
	}
	if old.Default != n.Default && (n.Default == "" || mayHave(n.Kind, "default")) {
		r.refer(e, "default", n.Default)
	}
	if old.Host != n.Host && (n.Host == "" || n.Kind == BoundaryEvent) {
		r.refer(e, "attachedToRef", n.Host)
	}
	put("calledElement", old.Calls != n.Calls, n.Calls)
	flag("cancelActivity", old.Continues, n.Continues, "false")
	flag("isInterrupting", old.Continues, n.Continues, "false")
	flag("triggeredByEvent", old.Handler, n.Handler, "true")
	flag("isForCompensation", old.Compensates, n.Compensates, "true")
	flag("instantiate", old.Instantiates, n.Instantiates, "true")
	flag("parallelMultiple", old.AwaitsAll, n.AwaitsAll, "true")
	flag("eventGatewayType", old.AwaitsAll, n.AwaitsAll, "Parallel")
	put("startQuantity", old.StartQuantity != n.StartQuantity, quantity(n.StartQuantity))
	put("completionQuantity", old.CompletionQuantity != n.CompletionQuantity, quantity(n.CompletionQuantity))
	if n.Kind.IsEvent() {
		r.triggers(e, old, n)
	}
	r.message(e, old, n)
	if n.Kind.IsActivity() && !n.Kind.HasBands() {
		r.loop(e, old, n)
	}
}

// quantity is empty for 0, which stands for a number that is not given.
func quantity(number int) string {
	if number == 0 {
		return ""
	}
	return strconv.Itoa(number)
}

// kind renames a node, and drops what the new kind may not have.
func (r *rewriter) kind(e *verbatim.Element, k Kind) {
	for _, key := range e.Keys() {
		if !mayHave(k, key) {
			e.Set(key, "")
		}
	}
	for _, child := range misfits(e.Parsed, k) {
		r.editable[child].Remove()
	}
	retag(e, string(k))
}

// definitionOf is the tag of the event definition that a child of an event is or refers to. It is empty for others.
func (r *rewriter) definitionOf(child *verbatim.Element) string {
	tag := child.Tag
	if tag == "eventDefinitionRef" && r.declared[r.named(child)] != nil {
		tag = r.declared[r.named(child)].Tag
	}
	if child.Space != modelSpace || !strings.HasSuffix(tag, "EventDefinition") {
		return ""
	}
	return tag
}

// definitions lists the child of an event for each of its triggers.
func (r *rewriter) definitions(event *verbatim.Element) []*verbatim.Element {
	isOther := func(child *verbatim.Element) bool { return r.definitionOf(child) == "" }
	return slices.DeleteFunc(slices.Collect(event.Children), isOther)
}

func (r *rewriter) triggers(e *verbatim.Element, old, n *Node) {
	if slices.Equal(old.Triggers, n.Triggers) {
		return
	}
	missing := slices.Clone(n.Triggers)
	for i, definition := range r.definitions(e) {
		if at := slices.Index(missing, old.Triggers[i]); at >= 0 {
			missing = slices.Delete(missing, at, at+1)
		} else {
			definition.Remove()
		}
	}
	for _, t := range missing {
		r.addTrigger(e, n, t)
	}
}

func (r *rewriter) addTrigger(event *verbatim.Element, n *Node, t Trigger) {
	e := r.add(event, modelSpace, string(t.Kind)+"EventDefinition")
	e.Set("id", r.ids.Fresh(cmp.Or(r.written[n.ID], n.ID)+"_"+string(t.Kind)))
	switch {
	case t.Kind == OnMessage:
		r.refer(e, "messageRef", n.Message)
	case t.Kind == OnLink:
		e.Set("name", t.Code)
	case t.Code != "":
		r.refer(e, string(t.Kind)+"Ref", r.declarationOf(t))
	case t.Kind == OnCondition:
		r.expression(e, "condition", t.Expression, t.language) // the schema requires one, but it may be empty
	case t.Kind != OnTimer || t.Expression == "":
	case t.Repeats:
		r.expression(e, "timeCycle", t.Expression, t.language)
	default:
		r.expression(e, cmp.Or(t.tag, "timeDuration"), t.Expression, t.language)
	}
}

// declarationOf finds the id of the file's error, escalation or signal with a trigger's code, which else is an id.
func (r *rewriter) declarationOf(t Trigger) string {
	for _, e := range childrenOf(r.file.Root, string(t.Kind)) {
		code := e.Get(string(t.Kind) + "Code")
		if t.Kind == OnSignal {
			code = collapse(e.Get("name"))
		}
		if code == t.Code {
			return e.Get("id")
		}
	}
	return t.Code
}

func (r *rewriter) expression(parent *verbatim.Element, tag, text, language string) {
	e := r.add(parent, modelSpace, tag)
	e.SetText(text)
	if text == "" {
		return
	}
	if typeKey(e) == "" && e.Namespace(usualPrefixes[instanceSpace]) == "" {
		e.Declare(usualPrefixes[instanceSpace], instanceSpace)
	}
	if key := typeKey(e); key != "" {
		e.Set(key, verbatim.Qualified(e.Prefix(), "tFormalExpression"))
		e.Set("language", language)
	}
}

// message writes the message of a task on the task, and that of an event on its first message definition.
func (r *rewriter) message(e *verbatim.Element, old, n *Node) {
	if old.Message == n.Message && old.Kind == n.Kind && old.Has(OnMessage) == n.Has(OnMessage) {
		return
	}
	if mayHave(n.Kind, "messageRef") {
		if old.Message != n.Message || !e.Has("messageRef") {
			r.refer(e, "messageRef", n.Message)
		}
		return
	}
	e.Set("messageRef", "")
	for _, definition := range r.definitions(e) {
		if r.definitionOf(definition) != "messageEventDefinition" {
			continue
		}
		switch shared := definition.Tag == "eventDefinitionRef"; {
		case shared && old.Message != n.Message: // other events keep the definition as it is
			definition.Remove()
			r.addTrigger(e, n, Trigger{Kind: OnMessage})
		case !shared && r.resolve(definition.Get("messageRef")) != n.Message:
			r.refer(definition, "messageRef", n.Message)
		}
		if n.Message != "" {
			return
		}
	}
}

func (r *rewriter) loop(e *verbatim.Element, old, n *Node) {
	sameMaximum := maximumOf(old) == maximumOf(n)
	if old.Loop == n.Loop && sameMaximum {
		return
	}
	tag, key, on := "standardLoopCharacteristics", "testBefore", n.Loop == While
	if n.Loop.Multiple() {
		tag, key, on = "multiInstanceLoopCharacteristics", "isSequential", n.Loop == MultiSequential
	}
	var marker *verbatim.Element
	for _, existing := range childrenOf(e, "loop") {
		if existing.Tag == tag && n.Loop != NoLoop && marker == nil {
			marker = existing
		} else {
			existing.Remove()
		}
	}
	if n.Loop == NoLoop {
		return
	}
	if marker == nil {
		marker = r.add(e, modelSpace, tag)
	}
	setBool(marker, key, on)
	if !n.Loop.Multiple() && (!sameMaximum || marker.Parsed == nil) {
		marker.Set("loopMaximum", maximumOf(n))
	}
	if n.Loop.Multiple() && n.Cardinality > 0 && marker.Parsed == nil {
		r.expression(marker, "loopCardinality", quantity(n.Cardinality), "")
	}
}

// maximumOf is empty for a loop without a maximum.
func maximumOf(n *Node) string {
	if n.LoopMaximum == nil {
		return ""
	}
	return strconv.Itoa(*n.LoopMaximum)
}

// setBool sets an attribute whose default is false, unless it says the same already.
func setBool(e *verbatim.Element, key string, value bool) {
	if isTrue(e.Get(key)) != value {
		e.Set(key, strconv.FormatBool(value))
	}
}
