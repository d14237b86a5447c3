package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// builder adds places and moves to a net. The order in which they are added is the order of the states and
// transitions in every output.
type builder struct {
	*Net
	messaging Messaging
	throttles []throttle
	// working lists the places on which a token is at work in a task.
	working []game.Place
	round   round
}

// place adds a place whose token stands at a node, or at none.
func (b *builder) place(s game.Scope, at *flow.Node) game.Place {
	b.NodeAt = append(b.NodeAt, at)
	return b.Place(s)
}

// beside adds a place in the scope of another.
func (b *builder) beside(p game.Place, at *flow.Node) game.Place { return b.place(b.Home(p), at) }

// idlePlace adds a place whose token does not keep its scope from ending.
func (b *builder) idlePlace(s game.Scope) game.Place {
	b.NodeAt = append(b.NodeAt, nil)
	return b.IdlePlace(s)
}

func places(list ...game.Place) []game.Place { return list }

// add adds a move that stands for an action.
func (b *builder) add(a Action, m game.Move) {
	b.Halt.Check()
	m.Tag = len(b.actions)
	m.Visible = a.Kind != cfsm.Silent
	m.Unreliable = a.Occasion == cfsm.Uncaused
	m.Kept = m.Unreliable
	m.Preempts = a.Kind == cfsm.Catch
	if awaitsPeer(a) {
		m.Sender = string(a.Message.From)
	}
	b.actions = append(b.actions, b.round.address(a))
	b.Moves = append(b.Moves, m)
}

// awaitsPeer tells whether the action needs a message from another machine.
func awaitsPeer(a Action) bool { return a.Kind == cfsm.Receive && !a.Open }

// silent adds a silent move of a node.
func (b *builder) silent(n *flow.Node, m game.Move) { b.add(Action{Node: n}, m) }

// pass adds a silent move that only carries a token on or, without a place to go to, takes it away.
func (b *builder) pass(n *flow.Node, from game.Place, to ...game.Place) {
	b.silent(n, game.Move{In: places(from), Out: to})
}

// throttle keeps a move back while a token stands at or in one of the nodes.
type throttle struct {
	move  int
	nodes []*flow.Node
}

// applyThrottles must wait until all places exist.
func (b *builder) applyThrottles() {
	for _, t := range b.throttles {
		b.Halt.Check()
		busy := map[*flow.Node]bool{}
		for _, n := range t.nodes {
			for inner := range n.Subtree {
				busy[inner] = true
			}
		}
		move := &b.Moves[t.move]
		for p, at := range b.NodeAt {
			if busy[at] {
				move.Absent = append(move.Absent, game.Place(p))
			}
		}
	}
}

// keepWaits keeps the awaited steps of a net that catches signals: a signal does not reach what lies beyond one.
func (b *builder) keepWaits() {
	if !slices.ContainsFunc(b.actions, func(a Action) bool { return a.Kind == cfsm.Catch }) {
		return
	}
	for i := range b.Moves {
		if b.Action(i).Occasion == cfsm.Awaited {
			b.Moves[i].Kept = true
		}
	}
}
