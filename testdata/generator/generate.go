package generator

// maxPatterns keeps most models within a few thousand configurations.
const maxPatterns = 4

// Generate makes a collaboration of two pools, at times with a third and with black boxes.
func Generate(seed uint64) *Model {
	b := &builder{Model: &Model{}, random: newRandom(seed), request: map[string]message{}, reply: map[string]message{}}
	b.budget = 1 + b.random.IntN(maxPatterns)
	opener, partner := b.pool(first), b.pool(second)
	opener.startAlone()
	partner.startFrom(opener)
	for b.budget > 0 {
		converse(opener, partner)
	}
	opener.finish()
	partner.finish()
	b.drawService()
	if b.oneIn(15) {
		b.betweenBoxes = []message{b.message(box, otherBox)}
	}
	if b.oneIn(15) {
		b.multiple = second
	}
	return b.Model
}

func (b *builder) pool(name string) *path {
	b.processes = append(b.processes, processPrefix+name)
	return &path{builder: b, pool: name, parent: processPrefix + name}
}

// startAlone starts a pool that needs no other.
func (p *path) startAlone() {
	switch p.random.IntN(12) {
	case 0:
		p.task()
	case 1:
		p.event("startEvent", pick(p.random, "timer", "conditional"), "")
	case 2:
		p.startOn(p.message(box, p.pool))
	case 3:
		other := p.from(nil)
		other.startOn(p.message(box, p.pool))
		p.event("startEvent", pick(p.random, "", "timer"), "")
		p.merge("exclusive", p, other)
	default:
		p.event("startEvent", "", "")
	}
}

func (p *path) startOn(m message) {
	p.then(&node{tag: "startEvent", trigger: "message", receives: []message{m}})
}

// startFrom starts a pool with the first message from the opener.
func (p *path) startFrom(opener *path) {
	m := p.message(opener.pool, p.pool)
	switch p.random.IntN(10) {
	case 0:
		opener.send(m)
		p.receiveTask(m).set("instantiate", "true")
	case 1:
		choice(opener, p, p.gateway("eventBased").set("instantiate", "true"))
	case 2, 3, 4:
		opener.send(m)
		p.startOn(m)
	default:
		p.event("startEvent", "", "")
		opener.tell(p)
	}
}

// finish ends a pool, and at times lets an event sub-process listen to all of it.
func (p *path) finish() {
	if !p.oneIn(10) {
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
	if b.oneIn(2) {
		b.poolless = service
	}
	for _, caller := range []string{first, second} {
		if request, calls := b.request[caller]; calls {
			p := process.from(nil)
			p.startOn(request)
			p.then(&node{tag: "endEvent", trigger: "message", sends: []message{b.reply[caller]}})
		}
	}
}
