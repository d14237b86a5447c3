package generator

import "slices"

// WithSilentTask returns a copy with a task that has no message. It cannot make an unsafe model safe.
func (m *Model) WithSilentTask(seed uint64) *Model {
	changed := m.clone()
	withOne(newRandom(seed), those(changed.flows, changed.mayTakeAStep), func(f *flow) {
		changed.insert(&node{tag: "task"}, f)
	})
	return changed
}

// unnoticedTasks is few enough to leave a failing model readable.
const unnoticedTasks = 3

// WithUnnoticedTasks returns a copy with some tasks that have no message. They change neither verdict nor runs.
func (m *Model) WithUnnoticedTasks(seed uint64) *Model {
	changed := m.clone()
	random := newRandom(seed)
	places := those(changed.flows, changed.hidesATask)
	for _, i := range random.Perm(len(places))[:min(len(places), unnoticedTasks)] {
		changed.insert(&node{tag: "task"}, places[i])
	}
	return changed
}

// hidesATask tells a flow on which a task is no more than a token that takes its time. There are three exceptions:
//   - after an event-based gateway, the task makes the choice blind;
//   - under an escape that nothing throws, it is one more moment for that escape;
//   - before a node that listens, it is a moment at which the pool does not listen there. Something else that the pool
//     does may then go before an older message in the mailbox, or before a signal.
func (m *Model) hidesATask(f *flow) bool {
	target := m.node(f.target)
	mayLoseARace := target.listens() && m.isConcurrent(target.pool)
	return m.mayTakeAStep(f) && !mayLoseARace && !m.mayFailUncaused(target)
}

func (n *node) listens() bool {
	return len(n.receives) > 0 || n.tag == "eventBasedGateway" || n.trigger == "signal" && !n.throws()
}

// isConcurrent tells a pool that may have several tokens, or an event that listens beside its token.
func (m *Model) isConcurrent(pool string) bool {
	return slices.ContainsFunc(m.nodes, func(n *node) bool {
		chooses := n.tag == "exclusiveGateway" || n.tag == "eventBasedGateway"
		forks := len(m.outOf(n)) > 1 && !chooses || n.attributes["completionQuantity"] != ""
		// Boundary events and event sub-processes are among these, as are nodes that start together.
		startsAside := len(m.into(n)) == 0 && n.tag != "startEvent" && n.trigger != "link"
		return n.pool == pool && (forks || startsAside)
	})
}

// mayFailUncaused tells a node in a scope with an escape, unless that is plainly thrown.
func (m *Model) mayFailUncaused(n *node) bool {
	scopes := m.scopesAround(n)
	return slices.ContainsFunc(m.nodes, func(event *node) bool {
		scope := event.attributes["attachedToRef"]
		if m.startsHandler(event) {
			scope = m.node(event.parent).parent
		}
		isEscape := event.trigger == "error" || event.trigger == "escalation" || event.trigger == "cancel"
		return isEscape && slices.Contains(scopes, scope) && !m.isThrownIn(scope, event)
	})
}

// isThrownIn tells whether flows lead from the start event of a scope to a throw for an event, in that very scope.
func (m *Model) isThrownIn(scope string, event *node) bool {
	return slices.ContainsFunc(m.nodes, func(n *node) bool {
		fits := n.throws() && n.parent == scope && n.trigger == event.trigger && n.code == event.code
		isStart := func(other *node) bool { return other.tag == "startEvent" }
		return fits && slices.ContainsFunc(m.upstream(n, func(*node) bool { return true }), isStart)
	})
}
