package generator

import "slices"

func (p *path) callOf(process string) *node {
	return p.then(&node{tag: "callActivity"}).set("calledElement", process)
}

// call continues with a call activity, and returns the path in the called process.
func (p *path) call() *path {
	id := p.newID("called")
	p.processes = append(p.processes, id)
	p.callOf(id)
	if p.oneIn(3) {
		unused := p.inside(id)
		unused.event("startEvent", "timer", "")
		unused.end()
	}
	content := p.inside(id)
	content.event("startEvent", "", "")
	return content
}

// plainCall draws a call that counts as a task: of a process that is not at hand, or of one that is a pool.
func (p *path) plainCall() {
	call := p.callOf(pick(p.random, missingProcess, processPrefix+first, processPrefix+second))
	call.sends = []message{p.message(p.pool, box)}
}

// recursive has a called process call itself, directly or through another. That inner call counts as a task.
func recursive(a, b *path) {
	content := a.call()
	content.tell(b)
	inner := content
	if a.oneIn(3) {
		inner = content.call()
		inner.show()
	}
	inner.callOf(content.parent)
	perhaps(inner, b)
	if inner != content {
		inner.end()
	}
	content.end()
}

// calledTwice calls one process from two activities in a row.
func calledTwice(a, b *path) {
	m := a.message(a.pool, b.pool)
	content := a.call()
	content.send(m)
	if a.oneIn(2) {
		content.branch()
	}
	content.end()
	a.callOf(content.parent)
	b.receive(m)
	b.receive(m)
}

func (m *Model) callers(process string) []*node {
	return m.nodesThat(func(n *node) bool { return n.attributes["calledElement"] == process })
}

// scopesAround lists the ids of the sub-processes, processes and calls that a node runs in, at any depth.
func (m *Model) scopesAround(n *node) []string {
	scopes := []string{n.parent}
	for i := 0; i < len(scopes); i++ {
		var outer []string
		if scope := m.node(scopes[i]); scope != nil {
			outer = []string{scope.parent}
		} else if !isPoolProcess(scopes[i]) {
			outer = idsOf(m.callers(scopes[i]))
		}
		scopes = append(scopes, those(outer, func(id string) bool { return !slices.Contains(scopes, id) })...)
	}
	return scopes
}
