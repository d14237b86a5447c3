package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// conflictSearch finds the actions that a state of a view may offer together although they do not commute, for a
// machine with threads.
//
// Two actions commute wherever they are offered together if neither can lead to the other by hidden moves, since the
// moves of each such path can then change places; and if, of two states after one run that each offer one of them, one
// can get to offer both, in different threads. Any other pair is a suspect, which counts only once it is confirmed.
type conflictSearch struct {
	*twin
	alone *systemSpace
	// threadsOf and leadsTo are by position among the twin's actions. The second is filled on demand.
	threadsOf [][]bool
	leadsTo   [][]bool
}

// suspect is an awaited message and another action, or nil for stopping, with the pairs that offer them.
type suspect struct {
	receive, other *netMove
	pairs          mdd.Set
}

func newConflictSearch(budget lts.Budget, view *machineNet, alone *systemSpace) (*conflictSearch, error) {
	t, err := newTwin(budget, view)
	if err != nil {
		return nil, err
	}
	c := &conflictSearch{twin: t, alone: alone, leadsTo: make([][]bool, len(t.actions))}
	for _, a := range t.actions {
		threads := make([]bool, len(view.final))
		for i := range view.moves {
			if view.moves[i].id == a.id {
				view.moves[i].mark(threads)
			}
		}
		c.threadsOf = append(c.threadsOf, threads)
	}
	return c, nil
}

func (m *netMove) mark(threads []bool) {
	for _, e := range m.effects {
		threads[e.Variable] = true
	}
}

func (m *netMove) touchesAny(threads []bool) bool {
	return slices.ContainsFunc(m.effects, func(e mdd.Effect) bool { return threads[e.Variable] })
}

// suspects lists the pairs that some condition is about: those of an awaited message with anything but a message
// from the same sender.
func (c *conflictSearch) suspects() (found []suspect) {
	x, y := c.copies[0], c.copies[1]
	mayStop := c.Offering(x.resting(c.Reached), y.eventsOf((*netMove).isOwn)) != mdd.Empty
	harmless := x.relation(c.net.disablesNothing())
	for b, receive := range c.actions {
		if !receive.awaits() {
			continue
		}
		offering := c.Offering(c.Reached, y.taking[b])
		lost := c.Difference(offering, c.Offering(offering, x.taking[b]))
		if lost != mdd.Empty {
			lost = c.Difference(lost, harmless.Backward(c.Offering(c.Reached, x.taking[b]), c.Reached))
		}
		offeredBeside := c.Offered(lost, x.taking)
		for a, offered := range c.Offered(offering, x.taking) {
			if !offered || c.actions[a].awaits() && c.actions[a].peer == receive.peer {
				continue
			}
			if c.interfere(a, b) {
				found = append(found, suspect{receive, c.actions[a], c.Offering(offering, x.taking[a])})
			} else if offeredBeside[a] {
				if pairs := c.apart(c.Offering(lost, x.taking[a]), a, b); pairs != mdd.Empty {
					found = append(found, suspect{receive, c.actions[a], pairs})
				}
			}
		}
		// The view can stop where it may both rest and act.
		if mayStop && x.resting(offering) != mdd.Empty {
			found = append(found, suspect{receive: receive, pairs: x.resting(offering)})
		}
	}
	return found
}

// disablesNothing picks the hidden moves that take no thread from a state in which it has a part in an action.
func (n *machineNet) disablesNothing() func(*netMove) bool {
	offers := map[[2]int]bool{}
	for _, m := range n.moves {
		for _, e := range m.effects {
			for _, step := range e.Steps {
				at := [2]int{e.Variable, step.From}
				offers[at] = offers[at] || !m.isHidden()
			}
		}
	}
	disables := func(e mdd.Effect) bool {
		return slices.ContainsFunc(e.Steps, func(s mdd.Step) bool {
			return s.From != s.To && offers[[2]int{e.Variable, s.From}]
		})
	}
	return func(m *netMove) bool { return m.isHidden() && !slices.ContainsFunc(m.effects, disables) }
}

// interfere tells whether two actions share a thread, or one can lead to the other.
func (c *conflictSearch) interfere(a, b int) bool {
	for thread, used := range c.threadsOf[a] {
		if used && c.threadsOf[b][thread] {
			return true
		}
	}
	return c.consequences(a)[b] || c.consequences(b)[a]
}

// apart keeps the pairs in which neither copy can get to offer the other's action beside its own.
func (c *conflictSearch) apart(pairs mdd.Set, a, b int) mdd.Set {
	own := [2]int{a, b}
	pairs = c.Difference(pairs, c.Offering(pairs, c.copies[1].taking[a]))
	for side, copied := range c.copies {
		if pairs == mdd.Empty {
			break
		}
		threads := c.threadsOf[own[side]]
		beside := copied.relation(func(m *netMove) bool { return m.isHidden() && !m.touchesAny(threads) })
		pairs = c.Difference(pairs, beside.Backward(c.Offering(c.Reached, copied.taking[own[1-side]]), c.Reached))
	}
	return pairs
}

// consequences marks the actions that can follow one directly, and depend on it through the threads of hidden moves.
func (c *conflictSearch) consequences(a int) []bool {
	if c.leadsTo[a] != nil {
		return c.leadsTo[a]
	}
	y := c.alone
	found := map[lts.Label]bool{}
	type visit struct {
		at      mdd.Set
		threads string
	}
	seen := map[visit]bool{}
	var follow func(at mdd.Set, threads []bool)
	follow = func(at mdd.Set, threads []bool) {
		at = y.hidden.Forward(at, y.Reached)
		key := visit{at, marksOf(threads)}
		if seen[key] || y.Err() != nil {
			return
		}
		seen[key] = true
		var wider interner[string]
		var moves [][]int
		for move, possible := range y.Possible(at) {
			m := y.links[move]
			if !possible || !m.touchesAny(threads) {
				continue
			}
			if !m.isHidden() {
				found[m.id] = true
				continue
			}
			more := slices.Clone(threads)
			if m.mark(more); slices.Equal(more, threads) {
				continue
			}
			if group := wider.of(marksOf(more)); group == len(moves) {
				moves = append(moves, []int{move})
			} else {
				moves[group] = append(moves[group], move)
			}
		}
		for _, group := range moves {
			more := slices.Clone(threads)
			y.links[group[0]].mark(more)
			follow(y.After(at, y.EventsOf(func(move int) bool { return slices.Contains(group, move) })), more)
		}
	}
	follow(y.After(y.Reached, y.eventsOf(func(l link) bool { return l.id == c.actions[a].id })), c.threadsOf[a])
	for _, action := range c.actions {
		c.leadsTo[a] = append(c.leadsTo[a], found[action.id])
	}
	return c.leadsTo[a]
}

func marksOf(set []bool) string {
	text := make([]byte, len(set))
	for i, marked := range set {
		if marked {
			text[i] = 1
		}
	}
	return string(text)
}

// confirms tells whether the view offers a suspect pair after a run, and the two are sure not to commute there.
func (y *systemSpace) confirms(run []*netMove, s suspect) bool {
	at := y.after(run)
	received := y.step(at, s.receive)
	if s.other == nil {
		return received != mdd.Empty && y.Meets(at, y.Final) && y.where(at, link.isOwn) != mdd.Empty
	}
	other := y.step(at, s.other)
	if received == mdd.Empty || other == mdd.Empty {
		return false
	}
	one, two := y.step(received, s.other), y.step(other, s.receive)
	return one == mdd.Empty || two == mdd.Empty || y.differ(one, two)
}

// differ looks a little way for a run that only one of two sets has.
func (y *systemSpace) differ(one, two mdd.Set) bool {
	const maxPairs = 64
	var pairs interner[[2]mdd.Set]
	pairs.of([2]mdd.Set{one, two})
	for i := 0; i < min(len(pairs.values), maxPairs); i++ {
		a, b := pairs.values[i][0], pairs.values[i][1]
		if (a == mdd.Empty) != (b == mdd.Empty) || y.Meets(a, y.Final) != y.Meets(b, y.Final) {
			return true
		}
		for move, possible := range y.Possible(y.Union(a, b)) {
			if m := y.links[move].netMove; possible && a != b && !m.isHidden() {
				pairs.of([2]mdd.Set{y.step(a, m), y.step(b, m)})
			}
		}
	}
	oneSided := func(pair [2]mdd.Set) bool { return (pair[0] == mdd.Empty) != (pair[1] == mdd.Empty) }
	return slices.ContainsFunc(pairs.values, oneSided)
}
