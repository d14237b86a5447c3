package executor

import (
	"cmp"
	"slices"
	"strings"
)

type kind int

const (
	task kind = iota
	// scope is a process, a sub-process of any sort, or a call of a process that is at hand.
	scope
	startEvent
	catchEvent
	boundaryEvent
	// throwEvent includes end events, which differ only in having no outgoing flow.
	throwEvent
	exclusiveGateway
	parallelGateway
	inclusiveGateway
	eventGateway
)

var kinds = map[string]kind{
	"task": task, "sendTask": task, "receiveTask": task, "userTask": task, "serviceTask": task, "manualTask": task,
	"scriptTask": task, "businessRuleTask": task, "choreographyTask": task,
	"callActivity": task, "callChoreography": task,
	"subProcess": scope, "transaction": scope, "adHocSubProcess": scope, "subChoreography": scope,
	"startEvent": startEvent, "intermediateCatchEvent": catchEvent, "boundaryEvent": boundaryEvent,
	"intermediateThrowEvent": throwEvent, "endEvent": throwEvent,
	"exclusiveGateway": exclusiveGateway, "parallelGateway": parallelGateway, "eventBasedGateway": eventGateway,
	"inclusiveGateway": inclusiveGateway, "complexGateway": inclusiveGateway,
}

// trigger is the sort of an event, as the tag of its definition begins.
type trigger string

const (
	noTrigger         trigger = ""
	timerTrigger      trigger = "timer"
	signalTrigger     trigger = "signal"
	errorTrigger      trigger = "error"
	escalationTrigger trigger = "escalation"
	cancelTrigger     trigger = "cancel"
	terminateTrigger  trigger = "terminate"
	linkTrigger       trigger = "link"
	compensateTrigger trigger = "compensate"
)

// node is a flow node. A process that is called twice has its nodes twice.
type node struct {
	*element
	number   int
	kind     kind
	parent   *node
	children []*node
	// incoming holds only entry if no flow is drawn to the node.
	incoming, outgoing []*flow
	// entry is a flow from nowhere, for the token that starts the node.
	entry      *flow
	host       *node
	boundaries []*node
	trigger    trigger
	// code tells which error, escalation, signal or link is meant.
	code string
	// caused says that the model throws what this event catches.
	caused bool
	// catcher is where a thrown error, escalation or cancellation goes.
	catcher         *node
	sends, receives []*message
	stages          []stage
	// sharing is nil but for a gateway of a shared decision.
	sharing *sharing
	// isRound says that the node is one round of a marked activity. numbers gives the instance of each pool for that.
	isRound bool
	numbers map[string]int
}

type flow struct {
	number                 int
	source, target         *node
	label                  string
	conditional, isDefault bool
}

// stage is a part of a node's work: some messages, or else the content of a scope.
type stage struct {
	messages []*message
	// action is send or receive.
	action action
	// anyOne says that one of the messages is enough.
	anyOne bool
}

func (n *node) isActivity() bool { return n.kind == task || n.kind == scope }

// isHandler tells an event sub-process.
func (n *node) isHandler() bool { return n.is("triggeredByEvent") }

func (n *node) isUnconnected() bool { return n.incoming[0] == n.entry }

func (n *node) isEscape() bool {
	return n.trigger == errorTrigger || n.trigger == escalationTrigger || n.trigger == cancelTrigger
}

func (n *node) interrupts() bool {
	return n.trigger == errorTrigger || n.get("cancelActivity") != "false" && n.get("isInterrupting") != "false"
}

// within tells whether a node lies in a scope, at any depth.
func (n *node) within(outer *node) bool {
	return n.parent != nil && (n.parent == outer || n.parent.within(outer))
}

func (n *node) childrenThat(test func(*node) bool) []*node {
	return slices.DeleteFunc(slices.Clone(n.children), func(child *node) bool { return !test(child) })
}

func (n *node) startEvents() []*node {
	return n.childrenThat(func(child *node) bool { return child.kind == startEvent })
}

// handlerStarts lists the start events of a scope's event sub-processes.
func (n *node) handlerStarts() (starts []*node) {
	for _, handler := range n.childrenThat((*node).isHandler) {
		starts = append(starts, handler.startEvents()...)
	}
	return starts
}

// implicitStarts lists the nodes that start in a scope without start events.
func (n *node) implicitStarts() []*node {
	return n.childrenThat(func(child *node) bool {
		startedOtherwise := child.kind == boundaryEvent || child.isHandler() || child.is("isForCompensation") ||
			child.kind == catchEvent && child.trigger == linkTrigger
		return child.isUnconnected() && !startedOtherwise
	})
}

// downstream finds the flows that paths from the given ones contain, without passing the node stop. A path may leave
// an activity by a boundary event, and follows links.
func downstream(from []*flow, stop *node) map[*flow]bool {
	found := map[*flow]bool{}
	for todo := slices.Clone(from); len(todo) > 0; todo = todo[1:] {
		if f := todo[0]; !found[f] {
			found[f] = true
			if f.target != stop {
				todo = append(todo, f.target.exits()...)
			}
		}
	}
	return found
}

// isReachable tells whether paths lead from the start of the pool to a node.
func (n *node) isReachable() bool {
	if n.parent == nil {
		return true
	}
	var entries []*flow
	for _, start := range slices.Concat(slices.Concat(startsOf(n.parent)...), n.parent.starts()) {
		entries = append(entries, start.entry)
	}
	paths := downstream(entries, nil)
	isOnPath := slices.ContainsFunc(n.incoming, func(f *flow) bool { return paths[f] })
	return (isOnPath || n.isHandler()) && n.parent.isReachable()
}

func (n *node) exits() []*flow {
	exits := slices.Clone(n.outgoing)
	for _, boundary := range n.boundaries {
		exits = append(exits, boundary.outgoing...)
	}
	return exits
}

// graphReader builds the flow graph of one pool.
type graphReader struct {
	*document
	nodes []*node
	flows int
	// uncallable holds the processes that are pools or are being read. A call of one is a task.
	uncallable map[*element]bool
	rounds     map[*element]rounds
}

func (r *graphReader) newFlow(target *node) *flow {
	r.flows++
	return &flow{number: r.flows, target: target}
}

func (r *graphReader) newNode(e *element, k kind, parent *node) *node {
	n := &node{element: e, number: len(r.nodes), kind: k, parent: parent}
	n.entry = r.newFlow(n)
	n.incoming = []*flow{n.entry}
	r.nodes = append(r.nodes, n)
	if definition := e.definition(); definition != nil {
		n.trigger = trigger(strings.TrimSuffix(definition.tag(), "EventDefinition"))
		n.code = r.codeOf(n, definition)
	}
	return n
}

func (r *graphReader) codeOf(n *node, definition *element) string {
	reference := string(n.trigger) + "Ref"
	switch n.trigger {
	case linkTrigger:
		return normalised(cmp.Or(definition.get("name"), n.get("name")))
	case signalTrigger:
		return cmp.Or(definition.get(reference), normalised(n.get("name")))
	default:
		return cmp.Or(r.follow(definition, reference).get(string(n.trigger)+"Code"), definition.get(reference))
	}
}

func (r *graphReader) connect(source, target *node) *flow {
	f := r.newFlow(target)
	f.source = source
	if target.isUnconnected() {
		target.incoming = nil
	}
	target.incoming = append(target.incoming, f)
	source.outgoing = append(source.outgoing, f)
	return f
}

// addNode reads a node with all that it runs.
func (r *graphReader) addNode(e *element, k kind, outer *node) *node {
	n := r.newNode(e, k, outer)
	called := r.calledBy(e)
	if k == scope {
		r.fill(n, e)
	} else if called != nil && !r.uncallable[called] {
		n.kind = scope
		r.uncallable[called] = true
		r.fill(n, called)
		r.uncallable[called] = false
	}
	return n
}

// fill gives a scope the nodes and flows that are drawn in an element.
func (r *graphReader) fill(outer *node, content *element) {
	byID := map[string]*node{}
	for _, e := range content.Children {
		k, isNode := kinds[e.tag()]
		if !isNode {
			continue
		}
		if chosen, isMarked := r.rounds[e]; isMarked {
			byID[e.get("id")] = r.addRounds(e, k, outer, chosen)
		} else {
			byID[e.get("id")] = r.addNode(e, k, outer)
		}
		outer.children = append(outer.children, byID[e.get("id")])
	}
	for _, e := range content.all("sequenceFlow") {
		r.readFlow(e, byID[e.get("sourceRef")], byID[e.get("targetRef")])
	}
	for _, n := range outer.children {
		if host := byID[n.get("attachedToRef")]; host != nil && n.kind == boundaryEvent {
			n.host = host
			n.host.boundaries = append(n.host.boundaries, n)
		}
		if n.kind == throwEvent && n.trigger == linkTrigger {
			r.link(n)
		}
		// Where a plain start event leads nowhere, its scope is over as it begins.
		isPlainStart := n.kind == startEvent && n.trigger == noTrigger
		if len(n.outgoing) == 0 && n.tag() != "endEvent" && !n.isHandler() && !isPlainStart {
			r.connect(n, r.implicitEnd(outer))
		}
	}
}

// implicitEnd makes the end event that a path lacks. Until it is passed, the scope can be interrupted.
func (r *graphReader) implicitEnd(outer *node) *node { return r.newNode(&element{}, throwEvent, outer) }

func (r *graphReader) readFlow(e *element, source, target *node) {
	if source == nil || target == nil {
		r.broken = append(r.broken, e.get("id"))
	}
	if source == nil {
		return
	}
	if target == nil {
		target = r.implicitEnd(source.parent)
	}
	f := r.connect(source, target)
	f.label = normalised(e.get("name"))
	f.isDefault = source.get("default") != "" && source.get("default") == e.get("id")
	f.conditional = !f.isDefault && e.first("conditionExpression") != nil
}

// link joins a throwing link to the catching one of its name, as if by a sequence flow.
func (r *graphReader) link(throw *node) {
	for _, n := range throw.parent.children {
		if n.kind == catchEvent && n.trigger == linkTrigger && n.code == throw.code {
			r.connect(throw, n)
			return
		}
	}
	r.broken = append(r.broken, throw.get("id"))
}
