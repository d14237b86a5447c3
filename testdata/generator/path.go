package generator

import "math/rand/v2"

// builder draws a model.
type builder struct {
	*Model
	random *rand.Rand
	// budget is how many more patterns may be drawn.
	budget int
	// request and reply are the messages of the service for each pool that calls it.
	request, reply map[string]message
}

func newRandom(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // a seed has to give the same model each time
}

func pick[T any](random *rand.Rand, items ...T) T { return items[random.IntN(len(items))] }

func (b *builder) oneIn(n int) bool { return b.random.IntN(n) == 0 }

func (b *builder) message(from, to string) message {
	m := message{from: from, to: to, name: b.newID("m")}
	if b.oneIn(3) {
		m.naming = pick(b.random, respelled, nameOfMessage, nameOfSender, nameOfReceiver)
	}
	return m
}

// path is a sequence of nodes that is being drawn.
type path struct {
	*builder
	pool, parent string
	// last is nil before the first node.
	last *node
	// label, conditional and isDefault describe the next flow.
	label                  string
	conditional, isDefault bool
}

// from starts another path in the same scope, after a node or, with nil, from nowhere.
func (p *path) from(n *node) *path {
	return &path{builder: p.builder, pool: p.pool, parent: p.parent, last: n}
}

// inside starts a path in a process or sub-process, from nowhere.
func (p *path) inside(id string) *path { return &path{builder: p.builder, pool: p.pool, parent: id} }

// to continues with a node that is there already.
func (p *path) to(n *node) *node {
	if p.last != nil {
		f := p.connect(p.last.id, n.id)
		f.label = p.label
		f.conditional = p.conditional
		f.isDefault = p.isDefault
	}
	*p = *p.from(n)
	return n
}

// then continues with a new node.
func (p *path) then(n *node) *node { return p.to(p.add(n, p.pool, p.parent)) }

func (p *path) gateway(sort string) *node { return p.then(&node{tag: sort + "Gateway"}) }

// merge continues where the branches meet.
func (p *path) merge(sort string, branches ...*path) {
	gateway := p.from(nil).gateway(sort)
	for _, branch := range branches {
		branch.to(gateway)
	}
	p.last = gateway
}

func (p *path) end() { p.then(&node{tag: "endEvent"}) }

func (p *path) task() *node {
	tag := pick(p.random, "task", "userTask", "serviceTask", "manualTask", "scriptTask", "businessRuleTask")
	return p.then(&node{tag: tag})
}

func (p *path) event(tag, trigger, code string) *node {
	return p.then(&node{tag: tag, trigger: trigger, code: code})
}

func (p *path) catch(trigger, code string) *node {
	return p.event("intermediateCatchEvent", trigger, code)
}

func (p *path) sendTask(messages ...message) *node {
	return p.then(&node{tag: "sendTask", sends: messages})
}

func (p *path) receiveTask(messages ...message) *node {
	return p.then(&node{tag: "receiveTask", receives: messages})
}

func (p *path) throwMessage(m message) {
	p.event("intermediateThrowEvent", "message", "").sends = []message{m}
}

func (p *path) catchMessage(messages ...message) { p.catch("message", "").receives = messages }

func (p *path) endWith(m message) { p.event("endEvent", "message", "").sends = []message{m} }

func (p *path) send(m message) {
	// A plain task has no messageRef.
	switch choice := p.random.IntN(8); {
	case choice == 0 && !m.byReference:
		p.task().sends = []message{m}
	case choice < 4:
		p.sendTask(m)
	default:
		p.throwMessage(m)
	}
}

// receive draws a step that takes any one of the messages.
func (p *path) receive(messages ...message) {
	// The standard allows no plain task after an event-based gateway, and one with several messages may need all.
	mayBePlain := len(messages) == 1 && !messages[0].byReference && !isGateway(p.last)
	switch choice := p.random.IntN(8); {
	case choice == 0 && mayBePlain:
		p.task().receives = messages
	case choice < 3:
		p.receiveTask(messages...)
	default:
		p.catchMessage(messages...)
	}
}

// tell draws a new message from one path to another.
func (p *path) tell(other *path) {
	m := p.message(p.pool, other.pool)
	p.send(m)
	other.receive(m)
}

// show draws a message to a black box, which makes the path visible in the runs.
func (p *path) show() { p.send(p.message(p.pool, box)) }

// open continues with a sub-process, and returns the path inside it.
func (p *path) open(tag string) (sub *node, content *path) {
	sub = p.then(&node{tag: tag})
	content = p.inside(sub.id)
	if p.oneIn(12) {
		content.task()
	} else {
		content.event("startEvent", "", "")
	}
	return sub, content
}

// boundary attaches an event to an activity, and returns the path from it.
func (p *path) boundary(host, event *node, interrupts bool) *path {
	event.tag = "boundaryEvent"
	event.set("attachedToRef", host.id)
	if !interrupts {
		event.set("cancelActivity", "false")
	}
	return p.from(p.add(event, p.pool, p.parent))
}

// handler puts an event sub-process into a scope, and returns the path from its start event.
func (p *path) handler(scope string, event *node, interrupts bool) *path {
	sub := p.inside(scope).then(&node{tag: "subProcess"}).set("triggeredByEvent", "true")
	event.tag = "startEvent"
	if !interrupts {
		event.set("isInterrupting", "false")
	}
	content := p.inside(sub.id)
	content.then(event)
	return content
}

// react lets a boundary event or an event sub-process listen at the sub-process or call that the path has just
// passed, and draws what follows the event. After an interruption the path goes on.
func (p *path) react(event *node, interrupts bool, reaction func(*path)) {
	sub := p.last
	if event.trigger != "cancel" && sub.isSubProcess() && p.oneIn(2) {
		content := p.handler(sub.id, event, interrupts)
		reaction(content)
		content.end()
		return
	}
	side := p.boundary(sub, event, interrupts)
	reaction(side)
	if interrupts {
		p.merge("exclusive", p, side)
	} else {
		side.end()
	}
}

func onMessage(m message) *node { return &node{trigger: "message", receives: []message{m}} }
