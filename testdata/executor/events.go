package executor

import "slices"

// actionOf tells what it takes for a node without messages to happen.
func actionOf(n *node) action {
	switch {
	case n.kind == throwEvent && n.trigger == signalTrigger:
		return throwSignal
	case n.tag() == "receiveTask":
		// Like a catch event without a message flow, it waits for something outside the model.
		return occur
	case n.kind == throwEvent, n.trigger == noTrigger, n.trigger == linkTrigger:
		return silent
	case n.trigger == signalTrigger && n.caused:
		return catchSignal
	case n.isEscape() && n.caused:
		return silent
	case n.isEscape():
		return escape
	default:
		return occur
	}
}

// listeners lists the boundary events of a node, and then the start events of its event sub-processes.
func (n *node) listeners() []*node { return slices.Concat(n.boundaries, n.handlerStarts()) }

// listen gives the moves of the events that listen while a token is at work.
func (p *pool) listen(m marking, t token) (moves []move) {
	for i, event := range t.node.listeners() {
		if t.spent&(1<<i) != 0 || !mayFire(m, t, event) {
			continue
		}
		next := t
		if event.firesOnce() {
			next.spent |= 1 << i
		}
		moves = append(moves, p.fire(divert(m.without(t).with(next), event), event)...)
	}
	return moves
}

func mayFire(m marking, t token, event *node) bool {
	switch {
	case event.trigger == compensateTrigger, event.isEscape() && event.caused:
		return false
	case event.isEscape() && !runsATask(m, t.node):
		return false
	case event.kind == startEvent && (t.interrupted || !hasStarted(m, t.node)):
		return false
	case event.interrupts(), event.firesOnce():
		return true
	case event.caused, slices.ContainsFunc(event.receives, (*message).isQueued):
		return true
	default:
		// Nothing else limits how often it comes, so it waits until its last round is over.
		return !isInRound(m, event)
	}
}

// hasStarted tells whether the content of a scope runs, and is past its start event.
func hasStarted(m marking, outer *node) bool {
	isAhead := func(start *node) bool { return m.has(start.entry) }
	return m.hasTokensIn(outer) && !slices.ContainsFunc(outer.startEvents(), isAhead)
}

func (n *node) firesOnce() bool {
	return n.trigger == timerTrigger && n.definition().first("timeCycle") == nil
}

// runsATask tells whether an activity is a task at work, or holds one. Only a task can fail of its own accord.
func runsATask(m marking, activity *node) bool {
	return slices.ContainsFunc(m, func(t token) bool {
		return t.flow == nil && t.node.kind == task && (t.node == activity || t.node.within(activity))
	})
}

// isInRound tells whether a token is at an event sub-process, or on the paths that only a boundary event leads to.
func isInRound(m marking, event *node) bool {
	if event.kind == startEvent {
		return slices.ContainsFunc(m, func(t token) bool { return t.node == event.parent })
	}
	shared := map[*node]bool{event.host: true}
	for f := range downstream(event.host.outgoing, event.host) {
		shared[f.target] = true
	}
	for f := range downstream(event.outgoing, event.host) {
		isThere := func(t token) bool { return t.node == f.target }
		if !shared[f.target] && slices.ContainsFunc(m, isThere) {
			return true
		}
	}
	return false
}

// divert makes way for a boundary event or for the start event of an event sub-process.
func divert(m marking, event *node) marking {
	if !event.interrupts() {
		return m
	}
	if event.kind == boundaryEvent {
		t, _ := m.at(event.host)
		return m.emptied(event.host).without(t)
	}
	outer := event.parent.parent
	t, _ := m.at(outer)
	taken := t
	taken.interrupted = true
	return m.emptied(outer).without(t).with(taken)
}

// catcherOf finds the innermost event that catches a throw, or nil. At each scope the event sub-processes come before
// the boundary events. What an event sub-process throws is not caught by those beside it.
func catcherOf(throw *node) *node {
	for inner := throw; inner.parent != nil; inner = inner.parent {
		groups := [][]*node{inner.parent.handlerStarts(), inner.parent.boundaries}
		if inner.isHandler() {
			groups = groups[1:]
		}
		for _, events := range groups {
			if event := bestMatch(throw, events); event != nil {
				return event
			}
		}
	}
	return nil
}

// bestMatch prefers an event with the throw's code. Else it takes one for which either has no code.
func bestMatch(throw *node, events []*node) (match *node) {
	for _, event := range events {
		switch {
		case event.trigger != throw.trigger:
		case event.code == throw.code:
			return event
		case match == nil && (event.code == "" || throw.code == ""):
			match = event
		}
	}
	return match
}

// throw gives a throwing event its effect, once its messages are sent.
func (p *pool) throw(m marking, n *node) []marking {
	switch {
	case n.trigger == terminateTrigger:
		return p.closeIfEmpty(m.emptied(n.parent), n.parent)
	case n.catcher == nil && n.trigger == errorTrigger:
		return p.closeIfEmpty(m.emptied(p.process), p.process)
	case n.catcher == nil:
		return p.leave(m, n)
	}
	entry := n.catcher.entry
	if n.catcher.kind == startEvent {
		entry = n.catcher.parent.entry
	}
	caught := divert(m, n.catcher).with(on(entry))
	if n.catcher.interrupts() {
		return []marking{caught}
	}
	return p.leave(caught, n)
}
