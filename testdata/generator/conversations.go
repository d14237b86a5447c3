package generator

// The patterns of this file draw both sides of a conversation. The path a takes the initiative, and b follows.

// converse draws a random pattern, if the budget allows.
func converse(a, b *path) {
	if a.budget == 0 {
		return
	}
	a.budget--
	if a.oneIn(2) {
		a, b = b, a
	}
	// Patterns with many variants are listed more than once.
	pick(a.random,
		(*path).tell, decision, parallel, inclusive, loop, loopMarker, severalMessages, crossing, earlySend,
		nested, nested, framed, thrown, thrown, thrown, escalated, timeOut, interrupted, query,
		signalled, signalled, signalled, signalled, severalTokens, severalTokens, onBorder, onBorder,
		byReference, byReference, byReference,
		sharedDecision, optionalMessage, request, request, recursive, calledTwice, blocks, blocks,
		instances, instances, instances,
		alone, alone, alone, alone, alone, alone, alone, alone, alone, alone, alone,
	)(a, b)
}

// perhaps nests a pattern half of the time, so that some budget is left for other branches.
func perhaps(a, b *path) {
	if a.oneIn(2) {
		converse(a, b)
	}
}

func alone(a, b *path) {
	a.step()
	if a.oneIn(2) {
		a.tell(b)
	}
}

func decision(a, b *path) { choice(a, b, b.gateway("eventBased")) }

// choice lets a decide, and b learn of it at a gateway.
func choice(a, b *path, waiting *node) {
	deciding := a.gateway("exclusive")
	var ours, theirs []*path
	for i := range 2 {
		x, y := a.from(deciding), b.from(waiting)
		x.isDefault = i == 0 && a.oneIn(4)
		if waiting.attributes["instantiate"] == "" && a.oneIn(5) {
			// An exclusive split here is blind.
			choice(x, y, y.gateway(pick(a.random, "eventBased", "eventBased", "exclusive")))
		} else {
			x.tell(y)
			perhaps(x, y)
		}
		ours = append(ours, x)
		theirs = append(theirs, y)
	}
	a.merge("exclusive", ours...)
	b.merge("exclusive", theirs...)
}

// optionalMessage has b wait for a message that may come, and through a merging gateway for the one after it.
func optionalMessage(a, b *path) {
	x, y := a.from(a.gateway("exclusive")), b.from(b.gateway("eventBased"))
	x.tell(y)
	perhaps(x, y)
	a.merge("exclusive", a, x)
	b.merge("exclusive", b, y)
	a.tell(b)
}

// labels are those of the branches of a shared decision.
var labels = []string{"yes", "no"}

// sharedDecision has both sides choose alike, so that either may speak first on a branch.
func sharedDecision(a, b *path) {
	ourGateway, theirGateway := a.gateway("exclusive"), b.gateway("exclusive")
	a.shared = append(a.shared, [2]string{ourGateway.id, theirGateway.id})
	var ours, theirs []*path
	for _, label := range labels {
		x, y := a.from(ourGateway), b.from(theirGateway)
		x.label = label
		y.label = label
		if a.oneIn(2) {
			x.tell(y)
		} else {
			y.tell(x)
		}
		perhaps(x, y)
		ours = append(ours, x)
		theirs = append(theirs, y)
	}
	a.merge("exclusive", ours...)
	b.merge("exclusive", theirs...)
}

// maxTwoWay keeps the readings of a model few: each activity that both sends and receives doubles them.
const maxTwoWay = 3

func (m *Model) hasRoomForTwoWay(more int) bool {
	return len(m.nodesThat((*node).isTwoWay))+more <= maxTwoWay
}

// request draws a question and its answer, with one activity for both on either side or on both sides.
func request(a, b *path) {
	if !a.hasRoomForTwoWay(2) {
		a.tell(b)
		return
	}
	question, answer := a.message(a.pool, b.pool), a.message(b.pool, a.pool)
	asks := &node{tag: "sendTask", sends: []message{question}, receives: []message{answer}}
	answers := &node{tag: "receiveTask", receives: []message{question}, sends: []message{answer}}
	switch a.random.IntN(3) {
	case 0:
		asks.tag = pick(a.random, "sendTask", "serviceTask")
		a.then(asks)
		b.receive(question)
		b.send(answer)
	case 1:
		answers.tag = pick(a.random, "receiveTask", "userTask")
		a.send(question)
		a.receive(answer)
		b.then(answers)
	default:
		// Two plain tasks would work equally well either way round.
		pick(a.random, asks, answers).tag = "task"
		a.then(asks)
		b.then(answers)
	}
	if a.last == asks && a.oneIn(5) {
		late := a.boundary(asks, &node{trigger: "timer"}, false)
		late.show()
		late.end()
	}
}

func parallel(a, b *path) {
	ourFork, theirFork := a.gateway("parallel"), b.gateway("parallel")
	var ours, theirs []*path
	for range 2 {
		x, y := a.from(ourFork), b.from(theirFork)
		if a.oneIn(2) {
			x.tell(y)
		} else {
			y.tell(x)
		}
		perhaps(x, y)
		ours = append(ours, x)
		theirs = append(theirs, y)
	}
	a.merge(pick(a.random, "parallel", "parallel", "inclusive"), ours...)
	b.merge("parallel", theirs...)
}

// inclusive has an optional branch in which a talks to b, who serves it until a says that it is done.
func inclusive(a, b *path) {
	fork := a.gateway("inclusive")
	again := b.gateway("exclusive")
	waiting := b.gateway("eventBased")
	x, y, other := a.from(fork), b.from(waiting), a.from(fork)
	x.tell(y)
	perhaps(x, y)
	y.tell(x)
	y.to(again)
	other.show()
	a.merge("inclusive", x, other)
	a.tell(b)
}

// loop waits for an answer in each round, so that the channels stay short.
func loop(a, b *path) {
	ourStart, theirStart := a.gateway("exclusive"), b.gateway("exclusive")
	x, y := a.from(a.gateway("exclusive")), b.from(b.gateway("eventBased"))
	x.tell(y)
	perhaps(x, y)
	y.tell(x)
	x.to(ourStart)
	y.to(theirStart)
	a.tell(b)
}

func loopMarker(a, b *path) {
	again := b.gateway("exclusive")
	y := b.from(b.gateway("eventBased"))
	if a.oneIn(3) {
		m := a.message(a.pool, b.pool)
		a.sendTask(m).loop = a.loopAttributes(pick(a.random, "1", "2"))
		y.receive(m)
	} else {
		sub, x := a.open("subProcess")
		sub.loop = a.loopAttributes(pick(a.random, "", "", "2"))
		x.tell(y)
		perhaps(x, y)
		y.tell(x)
		x.end()
	}
	y.to(again)
	a.tell(b)
}

func (b *builder) loopAttributes(maximum string) map[string]string {
	attributes := map[string]string{"testBefore": pick(b.random, "true", "false")}
	if maximum != "" {
		attributes["loopMaximum"] = maximum
	}
	return attributes
}

func severalMessages(a, b *path) {
	one, two := a.message(a.pool, b.pool), a.message(a.pool, b.pool)
	switch a.random.IntN(3) {
	case 0:
		a.sendTask(one, two)
		b.receive(one)
		b.receive(two)
	case 1:
		a.sendTask(one, two)
		b.catch("message", "").set("parallelMultiple", "true").receives = []message{one, two}
	default:
		other := a.from(a.gateway("exclusive"))
		a.send(one)
		other.send(two)
		a.merge("exclusive", a, other)
		b.receive(one, two)
	}
}

func crossing(a, b *path) {
	ours, theirs := a.message(a.pool, b.pool), a.message(b.pool, a.pool)
	a.send(ours)
	b.send(theirs)
	a.receive(theirs)
	b.receive(ours)
}

// earlySend has a send in parallel what b reads in sequence.
func earlySend(a, b *path) {
	early := a.from(a.gateway("parallel"))
	a.tell(b)
	if a.oneIn(2) {
		b.tell(a)
	}
	early.tell(b)
	a.merge("parallel", a, early)
}

// nested puts a's side into a sub-process or a called process.
func nested(a, b *path) {
	var content *path
	if a.oneIn(2) {
		content = a.call()
	} else {
		_, content = a.open(pick(a.random, "subProcess", "subProcess", "transaction"))
		if a.oneIn(6) {
			a.mark("")
		}
	}
	content.tell(b)
	converse(content, b)
	content.event("endEvent", pick(a.random, "", "", "terminate"), "")
	if a.oneIn(2) {
		a.watch()
	}
}

// framed has messages on the border of a sub-process: one that comes before its content, one that leaves after, or
// both.
func framed(a, b *path) {
	sub, content := a.open("subProcess")
	if a.oneIn(2) {
		sub.receives = []message{a.message(b.pool, a.pool)}
		b.send(sub.receives[0])
	}
	content.tell(b)
	perhaps(content, b)
	content.end()
	if len(sub.receives) == 0 || a.oneIn(2) && a.hasRoomForTwoWay(1) {
		sub.sends = []message{a.message(a.pool, b.pool)}
		b.receive(sub.sends[0])
	}
	if a.oneIn(4) {
		a.watch()
	}
}

// thrown lets a sub-process of a succeed or fail, and tells b which.
func thrown(a, b *path) {
	trigger := pick(a.random, "error", "error", "escalation", "cancel")
	tag, code := "subProcess", a.newID("code")
	if trigger == "cancel" {
		tag, code = "transaction", ""
	}
	var content *path
	if trigger != "cancel" && a.oneIn(4) {
		content = a.call()
	} else {
		_, content = a.open(tag)
	}
	if trigger != "cancel" && a.oneIn(4) {
		outer := content
		_, content = outer.open("subProcess")
		outer.end()
	}
	perhaps(content, b)
	failing := content.from(content.gateway("exclusive"))
	failing.event("endEvent", trigger, code)
	told := b.from(b.gateway("eventBased"))
	content.tell(b)
	content.end()
	a.react(&node{trigger: trigger, code: pick(a.random, code, code, "")}, true, func(p *path) { p.tell(told) })
	b.merge("exclusive", b, told)
}

// escalated tells b of an escalation while the sub-process goes on.
func escalated(a, b *path) {
	code := a.newID("code")
	_, content := a.open("subProcess")
	content.event("intermediateThrowEvent", "escalation", code)
	perhaps(content, b)
	content.tell(b)
	content.end()
	a.react(&node{trigger: "escalation", code: code}, false, func(p *path) { p.tell(b) })
}

// timeOut lets b grow impatient, and still take the message: in the next round, or on another path.
func timeOut(a, b *path) {
	m := a.message(a.pool, b.pool)
	a.send(m)
	if a.oneIn(3) {
		again := b.gateway("exclusive")
		late := b.from(b.gateway("eventBased"))
		late.catch("timer", "")
		late.to(again)
		b.receive(m)
		return
	}
	var late *path
	if a.oneIn(2) {
		late = b.boundary(b.receiveTask(m), &node{trigger: pick(a.random, "timer", "conditional")}, true)
	} else {
		late = b.from(b.gateway("eventBased"))
		late.catch("timer", "")
		b.receive(m)
	}
	late.show()
	late.receive(m)
	b.merge("exclusive", b, late)
}

// interrupted lets a either finish or stop a sub-process of b.
func interrupted(a, b *path) {
	_, content := b.open("subProcess")
	perhaps(a, content)
	content.tell(a)
	stop, finish := a.message(a.pool, b.pool), a.message(a.pool, b.pool)
	stopping := a.from(a.gateway("exclusive"))
	stopping.send(stop)
	a.send(finish)
	content.receive(finish)
	content.end()
	b.react(onMessage(stop), true, func(p *path) { p.tell(stopping) })
	a.merge("exclusive", a, stopping)
}

// query asks a sub-process of b for its status, without stopping it.
func query(a, b *path) {
	_, content := b.open("subProcess")
	content.tell(a)
	question := a.message(a.pool, b.pool)
	a.send(question)
	b.react(onMessage(question), false, func(p *path) { p.tell(a) })
	perhaps(a, content)
	a.tell(content)
	content.end()
}

// severalTokens sends one message twice, from two tokens on one flow.
func severalTokens(a, b *path) {
	m := a.message(a.pool, b.pool)
	if a.oneIn(2) {
		a.task().set("completionQuantity", "2")
		a.send(m)
		a.task().set("startQuantity", "2")
	} else {
		_, content := a.open("subProcess")
		other := content.from(content.gateway("parallel"))
		other.task()
		content.merge("exclusive", content, other)
		content.serveTokens(m)
		content.end()
	}
	b.receive(m)
	b.receive(m)
}

// serveTokens sends a message for each token, at times from an activity that makes a second token wait for the first.
func (p *path) serveTokens(m message) {
	switch p.random.IntN(3) {
	case 0:
		_, content := p.open("subProcess")
		content.send(m)
		content.show()
		content.end()
	case 1:
		side := p.boundary(p.sendTask(m), &node{trigger: "timer"}, false)
		side.show()
		side.end()
	default:
		p.send(m)
	}
}

// onBorder draws a flow that ends on the border of a modelled pool: a message of its own, or a repeat.
func onBorder(a, b *path) {
	m := a.message(a.pool, b.pool)
	switch a.random.IntN(5) {
	case 0:
		a.send(m)
	case 1:
		b.receive(m)
	default:
		m.repeat.fromBorder = !a.oneIn(3)
		m.repeat.toBorder = !m.repeat.fromBorder || a.oneIn(2)
		m.repeat.name = pick(a.random, noName, sameName, sendersName)
		a.send(m)
		b.receive(m)
	}
}
