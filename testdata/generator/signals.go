package generator

// The patterns of this file throw signals. A signal is lost on a pool that has to wait before it gets to the catch,
// so most begin with a word from b that it is on its way.

func (p *path) throwSignal(code string) { p.event("intermediateThrowEvent", "signal", code) }

func (p *path) catchSignal(code string) { p.catch("signal", code) }

// signalled draws a random one of them, in which a throws.
func signalled(a, b *path) {
	if !a.oneIn(5) {
		b.tell(a)
	}
	pick(a.random,
		plainSignal, signalOrMessage, signalStops, signalAfterMessage, twoSignals, repeatedSignal, signalStarts,
	)(a, b, a.newID("signal"))
}

func plainSignal(a, b *path, code string) {
	if a.oneIn(3) {
		_, content := a.open("subProcess")
		content.event("endEvent", "signal", code)
	} else {
		a.throwSignal(code)
	}
	// Whether this loses the signal depends on the step.
	if b.oneIn(3) {
		b.branch()
	}
	b.catchSignal(code)
	b.tell(a)
}

func signalOrMessage(a, b *path, code string) {
	throwing := a.from(a.gateway("exclusive"))
	throwing.throwSignal(code)
	caught := b.from(b.gateway("eventBased"))
	caught.catchSignal(code)
	caught.tell(throwing)
	a.tell(b)
	a.merge("exclusive", a, throwing)
	b.merge("exclusive", b, caught)
}

// signalStops lets a either finish a sub-process of b by a message, or interrupt it by a signal.
func signalStops(a, b *path, code string) {
	throwing := a.from(a.gateway("exclusive"))
	throwing.throwSignal(code)
	_, content := b.open("subProcess")
	a.tell(content)
	content.end()
	b.react(&node{trigger: "signal", code: code}, true, func(p *path) { p.tell(throwing) })
	a.merge("exclusive", a, throwing)
}

// signalAfterMessage is safe, since the message lies ready when the signal comes.
func signalAfterMessage(a, b *path, code string) {
	a.tell(b)
	a.throwSignal(code)
	b.catchSignal(code)
}

// twoSignals has another signal on the way to the catch: one that b throws, or one that it catches first.
func twoSignals(a, b *path, code string) {
	other := a.newID("signal")
	if a.oneIn(2) {
		b.throwSignal(other)
		a.throwSignal(code)
		a.catchSignal(other)
	} else {
		a.throwSignal(other)
		a.throwSignal(code)
		b.catchSignal(other)
	}
	b.catchSignal(code)
}

// repeatedSignal throws twice in a row: at two catches, at one in a loop, or at one that does not interrupt.
func repeatedSignal(a, b *path, code string) {
	a.throwSignal(code)
	a.throwSignal(code)
	switch a.random.IntN(3) {
	case 0:
		b.catchSignal(code)
		b.catchSignal(code)
	case 1:
		again := b.gateway("exclusive")
		caught := b.from(b.gateway("eventBased"))
		caught.catchSignal(code)
		caught.branch()
		caught.to(again)
		a.tell(b)
	default:
		_, content := b.open("subProcess")
		a.tell(content)
		content.end()
		b.react(&node{trigger: "signal", code: code}, false, (*path).show)
	}
}

// signalStarts starts a further pool once or twice, and each instance answers. The same throw may reach b.
func signalStarts(a, b *path, code string) {
	started := a.newPartner()
	started.event("startEvent", "signal", code)
	if a.oneIn(3) {
		started.listenToBox()
	}
	answer := a.message(started.pool, a.pool)
	started.endWith(answer)
	instances := 1 + a.random.IntN(2)
	for range instances {
		a.throwSignal(code)
	}
	for range instances {
		a.receive(answer)
	}
	if a.oneIn(2) {
		b.catchSignal(code)
	}
}

// ownSignal lets one thread of a pool throw what another catches.
func (p *path) ownSignal() {
	code := p.newID("signal")
	catching := p.from(p.gateway("parallel"))
	if p.oneIn(2) {
		p.show()
	}
	p.throwSignal(code)
	catching.catchSignal(code)
	catching.show()
	p.merge("parallel", p, catching)
}
