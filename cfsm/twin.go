package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// twin is two copies of a machine that take the same actions, and their hidden moves each by itself. Its states are
// the pairs of states that one run can lead to, which are those that share a state of the machine's view.
type twin struct {
	*network.States
	net *machineNet
	// actions lists those that are not hidden, each by its first move.
	actions []*netMove
	copies  [2]*twinCopy
	// origins holds, by move of the network, the move of the machine and the copy that makes it if it is hidden.
	origins []twinMove
}

type twinMove struct {
	*netMove
	copy int
}

// twinCopy is one side of a twin.
type twinCopy struct {
	space  *network.States
	net    *machineNet
	first  int
	events [][]*mdd.Event // by move
	// taking holds the events of each of the twin's actions.
	taking [][]*mdd.Event
	hidden *mdd.Relation
}

func newTwin(budget lts.Budget, n *machineNet) (*twin, error) {
	t := &twin{net: n}
	both := network.Network{Final: slices.Concat(n.final, n.final)}
	add := func(m *netMove, side int, effects []mdd.Effect) {
		t.origins = append(t.origins, twinMove{m, side})
		both.Moves = append(both.Moves, network.Move{Effects: effects})
	}
	byAction := map[lts.Label][]*netMove{}
	for i := range n.moves {
		m := &n.moves[i]
		if m.isHidden() {
			add(m, 0, m.effects)
			add(m, 1, shifted(m.effects, len(n.final)))
			continue
		}
		if byAction[m.id] = append(byAction[m.id], m); len(byAction[m.id]) == 1 {
			t.actions = append(t.actions, m)
		}
	}
	for _, a := range t.actions {
		for _, m := range byAction[a.id] {
			for _, other := range byAction[a.id] {
				add(m, 0, slices.Concat(m.effects, shifted(other.effects, len(n.final))))
			}
			if err := budget.Check(len(both.Moves)); err != nil {
				return nil, err
			}
		}
	}
	t.States = network.Search(both, budget.Check)
	for side := range t.copies {
		c := &twinCopy{space: t.States, net: n, first: side * len(n.final)}
		for _, m := range n.moves {
			c.events = append(c.events, t.Events(shifted(m.effects, c.first)...))
		}
		for _, a := range t.actions {
			c.taking = append(c.taking, c.eventsOf(func(m *netMove) bool { return m.id == a.id }))
		}
		c.hidden = c.relation((*netMove).isHidden)
		t.copies[side] = c
	}
	return t, t.Err()
}

func (c *twinCopy) eventsOf(picked func(*netMove) bool) (events []*mdd.Event) {
	for i := range c.net.moves {
		if picked(&c.net.moves[i]) {
			events = append(events, c.events[i]...)
		}
	}
	return events
}

func (c *twinCopy) relation(picked func(*netMove) bool) *mdd.Relation {
	return c.space.Relation(c.eventsOf(picked))
}

func (c *twinCopy) resting(set mdd.Set) mdd.Set {
	return c.space.Ending(set, c.first, c.first+len(c.net.final))
}

// isOwn tells whether a move shows in the view, and needs no other machine.
func (m *netMove) isOwn() bool { return !m.isHidden() && !m.waits() }

// runTo returns the actions of a run into a set, and the hidden moves that each copy makes on the way.
func (t *twin) runTo(set mdd.Set) (actions []*netMove, hidden [2][]*netMove) {
	taken, _ := t.Run(set)
	for _, step := range taken {
		if m := t.origins[step.Move]; m.isHidden() {
			hidden[m.copy] = append(hidden[m.copy], m.netMove)
		} else {
			actions = append(actions, m.netMove)
		}
	}
	return actions, hidden
}
