package executor

// The functions of this file give the markings that a move can end in. They take a marking without the token in
// question. A node ends in the same move as its last message, and a scope in the same move as its last token, so
// that nothing can interrupt either once its work is done.

func (p *pool) beginRound(m marking, t token) []marking {
	if len(t.node.stages) == 0 {
		return []marking{m.with(t)}
	}
	return p.work(m, t)
}

func (p *pool) nextStage(m marking, t token) []marking {
	t.stage++
	t.done = 0
	return p.work(m, t)
}

// work puts a token to work on its present stage, if there is one.
func (p *pool) work(m marking, t token) (after []marking) {
	if t.stage == len(t.node.stages) {
		return p.finish(m, t)
	}
	if len(t.node.stages[t.stage].messages) > 0 {
		return []marking{m.with(t)}
	}
	if t.node.isHandler() {
		// Its start event has happened before its turn came.
		return p.leave(m.with(t), t.node.startEvents()[0])
	}
	for _, starts := range startsOf(t.node) {
		started := m.with(t)
		for _, n := range starts {
			started = started.with(on(n.entry))
		}
		after = append(after, started)
	}
	return after
}

// startsOf gives the alternative sets of nodes with which the content of a scope begins.
func startsOf(outer *node) (alternatives [][]*node) {
	if outer.tag() == "adHocSubProcess" {
		return subsets(outer.implicitStarts())
	}
	starts := outer.childrenThat(func(n *node) bool { return n.kind == startEvent && n.trigger == noTrigger })
	if len(starts) == 0 {
		starts = outer.startEvents()
	}
	if len(starts) == 0 {
		return [][]*node{outer.implicitStarts()}
	}
	for _, n := range starts {
		alternatives = append(alternatives, []*node{n})
	}
	return alternatives
}

// closeIfEmpty ends the content of a scope that has no token left. Here the marking has the scope's token.
func (p *pool) closeIfEmpty(m marking, outer *node) []marking {
	if m.hasTokensIn(outer) {
		return []marking{m}
	}
	t, _ := m.at(outer)
	return p.nextStage(m.without(t), t)
}

// finish ends a round of a node's work.
func (p *pool) finish(m marking, t token) []marking {
	n := t.node
	switch {
	case n == p.process && p.serves:
		return []marking{nil}
	case n == p.process:
		return []marking{{{node: n, ended: true}}}
	case n.kind == throwEvent:
		return p.throw(m, n)
	case n.kind == startEvent && n.parent.isHandler():
		return []marking{m.with(on(n.parent.entry))}
	}
	after := p.leave(m, n)
	if again, allowed := nextRound(t); allowed {
		after = append(after, p.beginRound(m, again)...)
	}
	return after
}

// nextRound gives the token for another round of a loop. Boundary timers that have fired stay spent.
func nextRound(t token) (token, bool) {
	loop := t.node.first("standardLoopCharacteristics")
	if t.node.isRound || loop == nil && t.node.get("loopType") != "Standard" {
		return t, false
	}
	again := token{node: t.node, spent: t.spent & (1<<len(t.node.boundaries) - 1)}
	maximum := loop.integer("loopMaximum", -1)
	if maximum < 0 {
		return again, true
	}
	again.round = t.round + 1
	return again, again.round < maximum
}

// leave puts tokens on the flows out of a node.
func (p *pool) leave(m marking, n *node) (after []marking) {
	for _, flows := range branches(n) {
		left := m
		for range n.integer("completionQuantity", 1) {
			left = left.withTokensOn(flows)
		}
		after = append(after, p.closeIfEmpty(left, n.parent)...)
	}
	return after
}
