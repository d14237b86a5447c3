package generator

import "slices"

// maxPatterns keeps most models within a few thousand configurations.
const maxPatterns = 4

// Generate makes a collaboration of two pools, at times with further ones and with black boxes.
func Generate(seed uint64) *Model {
	b := &builder{Model: &Model{}, random: newRandom(seed), request: map[string]message{}, reply: map[string]message{}}
	b.budget = 1 + b.random.IntN(maxPatterns)
	opener, follower := b.pool(first), b.pool(second)
	opener.startAlone()
	follower.startFrom(opener)
	if b.oneIn(30) {
		pick(b.random, opener, follower).idleBeside()
	}
	for b.budget > 0 {
		converse(opener, follower)
	}
	if b.oneIn(30) {
		pingPong(opener, follower)
	} else {
		opener.finish()
		follower.finish()
	}
	b.drawService()
	if b.oneIn(15) {
		b.betweenBoxes = []message{b.message(box, otherBox)}
	}
	b.chooseNotation()
	return b.Model
}

// chooseNotation settles how the model is written, which has no effect on what it does.
func (b *builder) chooseNotation() {
	if b.oneIn(15) {
		b.multiple = second
	}
	// Flows on a border are rare, so a pool with one gets lanes more often.
	if pool := pick(b.random, first, second); b.oneIn(12) || b.needsBorder(pool) {
		b.laned = pool
	}
	if pool := pick(b.random, first, second, service); b.oneIn(5) && b.canDoWithoutPool(pool) {
		b.poolless = pool
	}
	b.emptyBox = b.oneIn(10)
	b.signalsByName = b.oneIn(3)
	b.detailed = b.oneIn(10)
}

// needsBorder tells whether some flow ends on the border of a pool.
func (m *Model) needsBorder(pool string) bool {
	return slices.ContainsFunc(m.messages(), func(sent message) bool {
		onSender := sent.repeat.fromBorder || len(m.senders(sent)) == 0
		onReceiver := sent.repeat.toBorder || len(m.receivers(sent)) == 0
		return sent.from == pool && onSender || sent.to == pool && onReceiver
	})
}

// canDoWithoutPool tells a process that has message flows of its own, needs no border, and is not called.
func (m *Model) canDoWithoutPool(pool string) bool {
	hasFlow := func(n *node) bool {
		isDrawn := func(sent message) bool { return !sent.byReference }
		return n.parent == processPrefix+pool && slices.ContainsFunc(slices.Concat(n.sends, n.receives), isDrawn)
	}
	return slices.ContainsFunc(m.nodes, hasFlow) && !m.needsBorder(pool) && len(m.callers(processPrefix+pool)) == 0
}

// newPartner starts a further pool.
func (b *builder) newPartner() *path { return b.pool(b.newID(partner)) }

func (b *builder) pool(name string) *path {
	b.processes = append(b.processes, processPrefix+name)
	return &path{builder: b, pool: name, parent: processPrefix + name}
}

// startAlone starts a pool that needs no other.
func (p *path) startAlone() {
	switch p.random.IntN(12) {
	case 0:
		p.task()
		if p.oneIn(2) {
			other := p.from(nil)
			other.show()
			p.merge("parallel", p, other)
		}
	case 1:
		p.await("startEvent", pick(p.random, "timer", "conditional", "signal"))
	case 2:
		p.startOn(p.message(box, p.pool))
	case 3:
		other := p.from(nil)
		other.startOn(p.message(box, p.pool))
		if p.event("startEvent", "", ""); p.oneIn(4) {
			// It makes an instance of its own, which squares the states of all that follows.
			p.last.trigger = "timer"
			p.budget = 0
		}
		p.merge("exclusive", p, other)
	default:
		p.event("startEvent", "", "")
	}
}

func (p *path) startOn(m message) {
	p.then(&node{tag: "startEvent", trigger: "message", receives: []message{m}})
}

// startFrom starts a pool with the first message or signal from the opener.
func (p *path) startFrom(opener *path) {
	m := p.message(opener.pool, p.pool)
	switch p.random.IntN(12) {
	case 0:
		opener.send(m)
		p.receiveTask(m).set("instantiate", "true")
	case 1:
		choice(opener, p, p.gateway("eventBased").set("instantiate", "true"))
	case 2, 3, 4:
		opener.send(m)
		p.startOn(m)
	case 5:
		code := p.newID("signal")
		opener.throwSignal(code)
		p.event("startEvent", "signal", code)
		p.tell(opener)
	default:
		p.event("startEvent", "", "")
		opener.tell(p)
	}
}

// finish ends a pool, and at times lets an event sub-process listen to all of it.
func (p *path) finish() {
	switch p.random.IntN(40) {
	case 0:
		p.idle()
	case 1, 2:
		p.endWith(p.message(p.pool, box))
	case 3, 4, 5, 6:
		// The path has no end event.
	default:
		p.end()
	}
	if !p.oneIn(16) {
		return
	}
	event := pick(p.random, &node{trigger: "timer"}, onMessage(p.message(box, p.pool)))
	content := p.handler(p.parent, event, p.oneIn(4))
	content.show()
	content.end()
}

// idle goes round a loop for ever, without a message.
func (p *path) idle() {
	p.endless = true
	again := p.gateway("exclusive")
	if p.oneIn(2) {
		p.catch("timer", "")
	} else {
		p.task()
	}
	p.to(again)
}

// idleBeside keeps a second thread busy for ever, which must not hide that the first is stuck.
func (p *path) idleBeside() { p.from(p.gateway("parallel")).idle() }

// pingPong has two pools talk for ever.
func pingPong(a, b *path) {
	a.endless = true
	ourStart, theirStart := a.gateway("exclusive"), b.gateway("exclusive")
	a.tell(b)
	b.tell(a)
	a.to(ourStart)
	b.to(theirStart)
}

// callService draws a request to the third pool, and its reply.
func (p *path) callService() {
	if _, known := p.request[p.pool]; !known {
		p.request[p.pool] = p.message(p.pool, service)
		p.reply[p.pool] = p.message(service, p.pool)
	}
	p.send(p.request[p.pool])
	p.receive(p.reply[p.pool])
}

// drawService gives the third pool a start event for each caller.
func (b *builder) drawService() {
	if len(b.request) == 0 {
		return
	}
	process := b.pool(service)
	for _, caller := range []string{first, second} {
		if request, calls := b.request[caller]; calls {
			p := process.from(nil)
			p.startOn(request)
			p.endWith(b.reply[caller])
		}
	}
}
