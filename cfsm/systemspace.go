package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// assembly is machines and buffers as one network. The components of each machine come in a row, then the buffers.
type assembly struct {
	*buffering
	nets []*machineNet
	// first holds each machine's first component, and then the first buffer's.
	first   []int
	network network.Network
	links   []link // by move of the network
}

// link is what a move of an assembly stands for.
type link struct {
	*netMove
	// receive is the one that meets a send in a synchronous run, or nil.
	receive *netMove
}

// of is the machine's move in the link, or nil.
func (l link) of(machine int) *netMove {
	switch {
	case l.machine == machine:
		return l.netMove
	case l.receive != nil && l.receive.machine == machine:
		return l.receive
	}
	return nil
}

// coupling says what becomes of the messages between machines.
type coupling int

const (
	// throughBuffers lets them wait.
	throughBuffers coupling = iota
	// inStep has each received as it is sent.
	inStep
	// uncoupled lets every send, receive and answer happen by itself.
	uncoupled
)

func assemble(nets []*machineNet, b *buffering, how coupling) (*assembly, error) {
	a := &assembly{buffering: b, nets: nets}
	receives := map[lts.Label][]*netMove{}
	for _, n := range nets {
		a.first = append(a.first, len(a.network.Final))
		a.network.Final = append(a.network.Final, n.final...)
	}
	a.first = append(a.first, len(a.network.Final))
	for _, q := range b.buffers {
		if err := b.close(q); err != nil {
			return nil, err
		}
		// An answer that was never repeated is no message.
		final := slices.Repeat([]bool{q.actions[0].kind == Agree}, len(q.contents))
		final[0] = true
		a.network.Final = append(a.network.Final, final)
	}
	for m := range allMoves(nets) {
		if m.awaits() {
			receives[m.message] = append(receives[m.message], m)
		}
	}
	for m := range allMoves(nets) {
		switch {
		case how == inStep && m.posts():
			for _, r := range receives[m.message] {
				a.add(link{m, r}, slices.Concat(a.own(m), a.own(r)))
			}
		case how == inStep && m.awaits():
		case b.bufferOf(m.action) < 0:
			a.add(link{netMove: m}, a.own(m))
		default:
			a.addBuffered(m)
		}
	}
	return a, nil
}

// own is what a move does to its machine.
func (a *assembly) own(m *netMove) []mdd.Effect {
	if len(a.nets) == 1 {
		return slices.Clone(m.effects)
	}
	return shifted(m.effects, a.first[m.machine])
}

func (a *assembly) component(buffer int) int { return a.first[len(a.nets)] + buffer }

func (a *assembly) add(l link, effects []mdd.Effect) {
	a.links = append(a.links, l)
	a.network.Moves = append(a.network.Moves, network.Move{Effects: effects})
}

// addBuffered adds a move that uses a buffer. What a receive takes from a mailbox depends on its thread's state.
func (a *assembly) addBuffered(m *netMove) {
	index := a.bufferOf(m.action)
	q := a.buffers[index]
	if !m.awaits() || a.kind != Mailbox {
		a.add(link{netMove: m}, append(a.own(m), q.effect(a.component(index), m.action, nil)))
		return
	}
	for at, step := range m.effects[0].Steps {
		effects := a.own(m)
		effects[0].Steps = effects[0].Steps[at : at+1]
		takes := q.effect(a.component(index), m.action, a.awaited[m.waitingPoint(step.From)])
		a.add(link{netMove: m}, append(effects, takes))
	}
}

// labelled returns the network with labels for the runs of package lts.
func (a *assembly) labelled(label func(link) lts.Label, trim lts.Trim) *lts.Network {
	n := &lts.Network{Final: a.network.Final, Trim: trim}
	for i, m := range a.network.Moves {
		move := lts.Move{Label: label(a.links[i])}
		for _, e := range m.Effects {
			for _, step := range e.Steps {
				move.Steps = append(move.Steps, lts.Step{Component: e.Variable, From: step.From, To: step.To})
			}
		}
		// A move of which some component has no step never happens.
		if !slices.ContainsFunc(m.Effects, func(e mdd.Effect) bool { return len(e.Steps) == 0 }) {
			n.Moves = append(n.Moves, move)
		}
	}
	return n
}

// systemSpace is an assembly with its reachable states.
type systemSpace struct {
	*assembly
	*network.States
	// heldUp holds, for each buffer, the states in which a move is left out because it has no room.
	heldUp []mdd.Set
	hidden *mdd.Relation
	// loose says that it has all runs that the mailboxes allow, and may have others.
	loose bool
	// finishing holds the states from which reliable moves lead to a final one. It is found on first use.
	finishing *mdd.Set
}

func exploreSets(budget lts.Budget, nets []*machineNet, b *buffering, how coupling) (*systemSpace, error) {
	a, err := assemble(nets, b, how)
	if err != nil {
		return nil, err
	}
	y := &systemSpace{assembly: a, States: network.Search(a.network, budget.Check)}
	y.hidden = y.relation(link.isHidden)
	held := make([][]*mdd.Event, len(b.buffers))
	for m := range allMoves(nets) {
		if index := b.bufferOf(m.action); index >= 0 && !m.awaits() {
			full := standingIn(a.component(index), b.buffers[index].holdingUp(m.action)...)
			held[index] = append(held[index], y.Events(append(a.own(m), full)...)...)
		}
	}
	y.heldUp = make([]mdd.Set, len(b.buffers))
	for index, happens := range y.Offered(y.Reached, held) {
		if happens {
			y.heldUp[index] = y.Offering(y.Reached, held[index])
		}
	}
	return y, y.Err()
}

// closed tells whether no move is left out.
func (y *systemSpace) closed() bool {
	return !slices.ContainsFunc(y.heldUp, func(s mdd.Set) bool { return s != mdd.Empty })
}

// widen gives room to the contents at which moves are held up, unless they are that long. It tells whether it did.
// The space keeps its meaning, but its buffers serve the next one.
func (y *systemSpace) widen(longest int) (widened bool) {
	for index, held := range y.heldUp {
		if held == mdd.Empty {
			continue
		}
		q := y.buffers[index]
		for content, occurs := range y.Occurring(held)[y.component(index)] {
			if occurs && len(q.contents[content]) < longest {
				q.roomy[uint32(content)] = true
				widened = true
			}
		}
	}
	return widened
}

func (y *systemSpace) eventsOf(picked func(link) bool) []*mdd.Event {
	return y.EventsOf(func(move int) bool { return picked(y.links[move]) })
}

func (y *systemSpace) relation(picked func(link) bool) *mdd.Relation {
	return y.Relation(y.eventsOf(picked))
}

// where returns the states of a set that enable one of the picked moves.
func (y *systemSpace) where(set mdd.Set, picked func(link) bool) mdd.Set {
	return y.Offering(set, y.eventsOf(picked))
}

// offers lists events for the picked moves of a machine, whatever its partners and buffers allow.
func (y *systemSpace) offers(machine int, picked func(*netMove) bool) (events []*mdd.Event) {
	for i := range y.nets[machine].moves {
		if m := &y.nets[machine].moves[i]; picked(m) {
			events = append(events, y.Events(y.own(m)...)...)
		}
	}
	return events
}

// resting returns the states of a set in which a machine may rest.
func (y *systemSpace) resting(set mdd.Set, machine int) mdd.Set {
	return y.Ending(set, y.first[machine], y.first[machine+1])
}

func anyLink(link) bool { return true }

// isReliable is true for every move of a view, which does not tell.
func (m *netMove) isReliable() bool { return m.step == nil || m.step.reliable }

func (y *systemSpace) canFinish() mdd.Set {
	if y.finishing == nil {
		finishing := y.relation(link.isReliable).Backward(y.Final, y.Reached)
		y.finishing = &finishing
	}
	return *y.finishing
}

// after returns all states to which a run of actions leads. An exchange goes by its send.
func (y *systemSpace) after(run []*netMove) mdd.Set {
	at := y.hidden.Forward(y.Initial, y.Reached)
	for _, m := range run {
		at = y.step(at, m)
	}
	return at
}

// step returns all states to which the action of a move leads from a set.
func (y *systemSpace) step(from mdd.Set, m *netMove) mdd.Set {
	same := func(l link) bool { return l.id == m.id && l.machine == m.machine }
	return y.hidden.Forward(y.After(from, y.eventsOf(same)), y.Reached)
}

// runTo lists the links of a run into a set that are not hidden.
func (y *systemSpace) runTo(set mdd.Set) (run []link) {
	taken, _ := y.Run(set)
	for _, t := range taken {
		if l := y.links[t.Move]; !l.isHidden() {
			run = append(run, l)
		}
	}
	return run
}

// blocked returns the states of a set in which a thread of the machine waits at a join for good, whatever messages
// come. A move that takes the thread away only to bring it back is no way out.
func (y *systemSpace) blocked(set mdd.Set, machine int, threads *Threads) (blocked mdd.Set) {
	alone := y.Relation(y.offers(machine, (*netMove).isReliable))
	within := alone.Forward(set, y.All())
	doomed := y.Difference(within, alone.Backward(y.resting(within, machine), within))
	if doomed == mdd.Empty {
		return mdd.Empty
	}
	var joins interner[*Origin]
	occurs := y.Occurring(doomed)[y.first[machine]:]
	for t, states := range threads.States {
		for s, state := range states {
			for _, join := range state.Joins {
				if y.Err() == nil && occurs[t][s] {
					joins.of(join)
				}
			}
		}
	}
	for _, join := range joins.values {
		waits := y.Difference(doomed, y.Having(doomed, y.first[machine], y.first[machine+1], func(c, state int) bool {
			return !slices.Contains(threads.States[c-y.first[machine]][state].Joins, join)
		}))
		fires := y.offers(machine, func(m *netMove) bool {
			return m.step.source.Origin == join && takesFrom(m, threads)
		})
		free := y.Union(y.Difference(doomed, alone.Backward(waits, doomed)), y.Offering(doomed, fires))
		blocked = y.Union(blocked, y.Difference(waits, alone.Backward(free, doomed)))
	}
	return y.Intersection(set, blocked)
}

// takesFrom tells whether a move can take a thread from where it waits at the move's own origin.
func takesFrom(m *netMove, threads *Threads) bool {
	return slices.ContainsFunc(threads.Moves[m.index].Steps, func(s lts.Step) bool {
		return s.From != s.To && slices.Contains(threads.States[s.Component][s.From].Joins, m.step.source.Origin)
	})
}
