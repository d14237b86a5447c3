package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// catcher is a boundary event, or a start event of an event sub-process.
type catcher struct {
	event *node
	// move makes the event ready, and interrupts what it must.
	move game.Move
	// once holds a token until an event that happens only once has happened.
	once []game.Place
	// repeats says that nothing but its own choice keeps the event from happening again.
	repeats bool
	// follows lists the nodes that must be through before it does.
	follows []*node
	thrown  bool
	// content is the frame of an event sub-process.
	content *frame
}

// newCatcher makes the catcher for an event that may happen while a token is on guard, and interrupts a scope.
func (b *builder) newCatcher(f *frame, event *node, guard game.Place, scope game.Scope) *catcher {
	c := &catcher{event: event, move: game.Move{In: places(guard), Clear: scope}}
	if !event.Continues || event.Has(bpmn.OnError) || event.Has(bpmn.OnCancel) {
		return c
	}
	c.move = game.Move{Read: places(guard)}
	if before, _ := b.script.phases(event, f.calls); awaits(before) {
		return c
	}
	if event.Has(bpmn.OnTimer) && !slices.ContainsFunc(event.Triggers, func(t bpmn.Trigger) bool { return t.Repeats }) {
		c.once = places(b.idlePlace(scope))
	} else {
		c.repeats = true
	}
	return c
}

// trigger lets the event happen by itself, unless the model shows what throws it.
func (b *builder) trigger(c *catcher) {
	if c.thrown {
		return
	}
	m := c.move
	m.In, m.Pace = slices.Concat(m.In, c.once), game.Deferred
	if len(c.follows) > 0 {
		b.repeaters = append(b.repeaters, c.event)
		b.holds = append(b.holds, hold{len(b.Moves), c.follows})
	}
	b.add(act{node: c.event}, m)
}

// hold keeps a move back while a token stands at or in one of the nodes.
type hold struct {
	move  int
	nodes []*node
}

// applyHolds waits until all places exist.
func (b *builder) applyHolds() {
	for _, h := range b.holds {
		busy := map[*node]bool{}
		for _, n := range h.nodes {
			for inner := range n.within {
				busy[inner] = true
			}
		}
		for p, at := range b.stands {
			if busy[at] {
				b.Moves[h.move].Absent = append(b.Moves[h.move].Absent, game.Place(p))
			}
		}
	}
}

// prepareHandlers comes before the frame's nodes, which may throw to its event sub-processes.
func (b *builder) prepareHandlers(f *frame) {
	for _, n := range f.nodes {
		alternatives, _ := starts(n.children)
		if !n.Handler || n.rank == 0 || len(alternatives) == 0 {
			continue
		}
		if len(f.handlers) == 0 {
			f.armed = b.idlePlace(f.scope)
		}
		content := &frame{parent: f, nodes: n.children, calls: f.calls, exposed: true, handler: n}
		b.open(content, n, f.scope)
		for _, event := range alternatives {
			c := b.newCatcher(f, event, f.armed, f.scope)
			if c.content, c.move.Out = content, append(content.tokens(), b.entry(content, event)); c.move.Clear == 0 {
				c.move.Absent = places(content.running)
			}
			f.handlers = append(f.handlers, c)
		}
	}
}

func (b *builder) fillHandlers(f *frame) {
	for i, c := range f.handlers {
		if i == 0 || f.handlers[i-1].content != c.content {
			// Flows on the border of an event sub-process come after its content.
			n := c.content.handler
			done := b.place(f.scope, n)
			b.fill(c.content, n, done)
			before, after := b.script.phases(n, f.calls)
			b.silent(n, b.exchange(f, n, done, slices.Concat(before, after)))
		}
	}
	for _, c := range f.handlers {
		b.trigger(c)
	}
}

func (b *builder) event(f *frame, n *node) {
	before, after := b.script.phases(n, f.calls)
	at := b.exchange(f, n, b.entry(f, n), slices.Concat(before, after))
	if !n.throws() {
		b.leave(f, n, at)
		return
	}
	for _, kind := range []bpmn.TriggerKind{bpmn.OnError, bpmn.OnCancel, bpmn.OnEscalation} {
		if c := f.catcherOf(n, kind); c != nil {
			c.thrown = true
			m := c.move
			if m.In, m.Pace = append(places(at), m.In...), game.Lazy; m.Clear == 0 {
				m.Out = slices.Concat(m.Out, b.targets(f, n.out...))
			}
			b.add(act{node: n}, m)
			return
		}
	}
	ended := f
	for n.Has(bpmn.OnError) && ended.parent != nil {
		ended = ended.parent
	}
	if n.Has(bpmn.OnTerminate) || n.Has(bpmn.OnError) || n.Has(bpmn.OnCancel) {
		b.add(act{node: n}, game.Move{In: places(at), Clear: ended.scope, Pace: game.Lazy})
		return
	}
	b.leave(f, n, at)
}

// catcherOf finds the innermost event that catches what n throws. One that names the code goes before one that
// catches all, and a throw without a code suits any.
func (f *frame) catcherOf(n *node, kind bpmn.TriggerKind) *catcher {
	if !n.Has(kind) {
		return nil
	}
	var from *frame
	for ; f != nil; from, f = f, f.parent {
		handlers := f.handlers
		if from != nil && from.handler != nil {
			handlers = nil
		}
		for _, catchers := range [][]*catcher{handlers, f.catchers} {
			for _, suits := range []func(*node) bool{
				func(e *node) bool { return e.code(kind) == n.code(kind) && Key(e.Name) == Key(n.Name) },
				func(e *node) bool { return e.code(kind) == n.code(kind) },
				func(e *node) bool { return e.code(kind) == "" || n.code(kind) == "" },
			} {
				if at := slices.IndexFunc(catchers, func(c *catcher) bool { return c.event.Has(kind) && suits(c.event) }); at >= 0 {
					return catchers[at]
				}
			}
		}
	}
	return nil
}
