package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

func (b *builder) activity(f *frame, n *node) {
	at := b.entry(f, n)
	if len(n.boundaries) == 0 {
		b.leave(f, n, b.looped(f, n, at, nil))
		return
	}
	active, done := b.beside(at, nil), b.beside(at, n)
	scope := b.Scope(active)
	first := b.place(scope, n)
	b.guards[at] = active
	begin := game.Move{In: places(at), Out: places(active, first), Absent: places(active), Pace: game.Through}
	var catchers []*catcher
	for _, event := range n.boundaries {
		if event.rank > 0 {
			c := b.newCatcher(f, event, active, scope)
			c.move.Out = places(b.entry(f, event))
			catchers, begin.Out = append(catchers, c), append(begin.Out, c.once...)
		}
	}
	b.add(act{node: n}, begin)
	end := game.Move{In: places(active, b.looped(f, n, first, catchers)), Out: places(done), Clear: scope, Pace: game.Lazy}
	// A task is over with its last message: a time-out cannot undo a reply that has been taken.
	if before, after := b.script.phases(n, f.calls); len(before)+len(after) > 0 && len(n.inner()) == 0 && !n.loops() {
		end.Pace = game.Urgent
	}
	b.add(act{node: n}, end)
	b.leave(f, n, done)
	for _, c := range catchers {
		if c.repeats {
			c.follows = c.event.alone()
		}
		b.trigger(c)
	}
}

func (n *node) loops() bool { return n.Loop == bpmn.Repeat || n.Loop == bpmn.While }

// looped plays an activity as often as its marker allows.
func (b *builder) looped(f *frame, n *node, at game.Place, catchers []*catcher) game.Place {
	if !n.loops() {
		return b.work(f, n, at, catchers)
	}
	again, test, done := b.beside(at, n), b.beside(at, n), b.beside(at, n)
	if n.Loop == bpmn.While {
		b.silent(n, at, test)
	} else {
		b.add(act{node: n}, game.Move{In: places(at), Out: places(again), Pace: game.Through})
	}
	b.silent(n, b.work(f, n, again, catchers), test)
	b.add(act{node: n, answer: "again"}, game.Move{In: places(test), Out: places(again)})
	b.add(act{node: n, answer: "done"}, game.Move{In: places(test), Out: places(done)})
	return done
}

// work plays an activity once.
func (b *builder) work(f *frame, n *node, at game.Place, catchers []*catcher) game.Place {
	before, after := b.script.phases(n, f.calls)
	if at = b.exchange(f, n, at, before); len(n.inner()) > 0 {
		at = b.run(f.enter(n, catchers), n, at)
	}
	return b.exchange(f, n, at, after)
}

func (f *frame) enter(n *node, catchers []*catcher) *frame {
	inner := &frame{
		parent: f, nodes: n.inner(), calls: f.calls, catchers: catchers,
		exposed: f.exposed || len(catchers)+len(f.handlers) > 0,
	}
	if n.callee != nil {
		inner.calls = append(slices.Clip(f.calls), n)
	}
	return inner
}

func (b *builder) gateway(f *frame, n *node) {
	at := b.entry(f, n)
	if n.joins() && !f.joins[n] {
		b.add(act{node: n}, game.Move{In: b.targets(f, n.in...), Out: places(at), Inclusive: n.Kind != bpmn.Parallel})
	}
	before, after := b.script.phases(n, f.calls)
	at = b.exchange(f, n, at, slices.Concat(before, after))
	switch {
	case f.forks[n]:
	case len(n.out) < 2, n.Kind == bpmn.Parallel, n.AwaitsAll:
		b.add(act{node: n}, game.Move{In: places(at), Out: b.targets(f, n.out...), Pace: game.Through})
	case n.Kind == bpmn.EventBased:
		for _, l := range n.out {
			b.add(act{node: n}, game.Move{In: places(at), Out: b.targets(f, l), Pace: game.Deferred})
		}
	case n.Kind == bpmn.Exclusive:
		for _, l := range n.out {
			b.add(b.script.decision(n, l), game.Move{In: places(at), Out: b.targets(f, l)})
		}
	default:
		b.leave(f, n, at)
	}
}

// maxOptional is the most branches whose combinations are all tried.
const maxOptional = 10

// optional lists the flows out of an activity or inclusive gateway that data decides on.
func (n *node) optional() []*link {
	if len(n.out) < 2 || n.Kind == bpmn.Exclusive || n.Kind == bpmn.Parallel || n.Kind == bpmn.EventBased {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.out), func(l *link) bool {
		return l.ID == n.Default || !l.Conditional && !n.Kind.IsGateway()
	})
}

// leave puts tokens on the flows out of a node: on all plain ones, and on some optional ones or else the default.
func (b *builder) leave(f *frame, n *node, at game.Place) {
	optional := n.optional()
	var always, otherwise []*link
	for _, l := range n.out {
		switch {
		case slices.Contains(optional, l):
		case l.ID == n.Default:
			otherwise = append(otherwise, l)
		default:
			always = append(always, l)
		}
	}
	take := func(chosen ...*link) {
		a := act{node: n}
		for _, l := range chosen {
			if answer := l.answer(); answer != "" && a.answer != "" {
				a.answer += " and " + answer
			} else if answer != "" {
				a.answer = answer
			}
		}
		b.add(a, game.Move{In: places(at), Out: b.targets(f, slices.Concat(always, chosen)...)})
	}
	if len(optional) == 0 || len(always)+len(otherwise) > 0 {
		take(otherwise...)
	}
	for _, chosen := range combinations(optional) {
		take(chosen...)
	}
}

func combinations(links []*link) (all [][]*link) {
	for _, l := range links {
		if len(links) <= maxOptional {
			for _, before := range all {
				all = append(all, append(slices.Clip(before), l))
			}
		}
		all = append(all, []*link{l})
	}
	if len(links) > maxOptional {
		all = append(all, links)
	}
	return all
}

// answer is the label of a branch: its name, else a condition short enough to read as one.
func (l *link) answer() string {
	const readable = 40
	if name := nameOf(&l.Element); name != "" || len(l.Condition) > readable {
		return name
	}
	return l.Condition
}

func ownDecision(n *node, branch *link) act {
	return act{kind: cfsm.Silent, node: n, answer: branch.answer()}
}

// alone lists a boundary event and the nodes that a token can reach only through it.
func (n *node) alone() []*node {
	shared := map[*node]bool{}
	for _, other := range n.host.downstream(func(next *node) bool { return next != n }) {
		shared[other] = true
	}
	return n.downstream(func(next *node) bool { return !shared[next] && next.rank > n.rank })
}
