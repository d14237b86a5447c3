package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// maxSuspicions is how many runs are tried for one suspicion before it is left undecided.
const maxSuspicions = 8

// checkMatching is [checker.checkMatching] on sets. It looks for breaches of the receiver property on the way to each
// violation.
func (c *setChecker) checkMatching() {
	y := c.space
	finishes := y.canFinish() == y.Reached
	for _, send := range c.doubtfulSends(finishes) {
		offers := y.offers(c.machine, func(m *netMove) bool { return m.id == send.id })
		possible := c.eventually(y.where(y.Reached, func(l link) bool { return l.id == send.id }))
		if run, found := c.confirm(y.Offering(y.Reached, offers), possible); found {
			c.add(MultipartyCompatibility, run, send)
			c.checkReceiver(run)
		}
	}
	if finishes {
		return // on the way to the end the machine moves, or else it rests already
	}
	acts := y.Offering(y.Reached, y.offers(c.machine, (*netMove).isOwn))
	served := y.where(y.Reached, c.isServed)
	content := y.Union(y.Union(acts, served), y.resting(y.Reached, c.machine))
	if run, found := c.confirm(y.Reached, c.eventually(content)); found {
		c.add(MultipartyCompatibility, run, c.offeredIn(y.after(movesOf(run)), (*netMove).awaits)...)
		c.checkReceiver(run)
	}
}

func (c *setChecker) isServed(l link) bool { return l.receive != nil && l.receive.machine == c.machine }

// eventually returns the states from which the others' moves and the machine's hidden ones lead into a set.
func (c *setChecker) eventually(goal mdd.Set) mdd.Set {
	y := c.space
	if c.others == nil {
		c.others = y.relation(func(l link) bool { return l.of(c.machine) == nil || l.isHidden() })
	}
	return c.others.Backward(goal, y.Reached)
}

// offeredIn lists the picked actions that the machine offers somewhere in a set, each by one of its moves.
func (c *setChecker) offeredIn(set mdd.Set, picked func(*netMove) bool) (offered []*netMove) {
	y := c.space
	var moves []*netMove
	var events [][]*mdd.Event
	for m := range allMoves(y.nets[c.machine : c.machine+1]) {
		if picked(m) {
			moves = append(moves, m)
			events = append(events, y.Events(y.own(m)...))
		}
	}
	for i, is := range y.Offered(set, events) {
		if is && !slices.ContainsFunc(offered, func(m *netMove) bool { return m.id == moves[i].id }) {
			offered = append(offered, moves[i])
		}
	}
	return offered
}

// doubtfulSends lists the sends that are on offer somewhere without their receive. If every run can finish, it
// leaves out those that are the machine's only way on.
func (c *setChecker) doubtfulSends(finishes bool) []*netMove {
	y := c.space
	doubtful := func(m *netMove) bool {
		return m.posts() && (!finishes || c.deterministic == nil ||
			slices.ContainsFunc(m.effects[0].Steps, func(s mdd.Step) bool { return len(c.Edges[s.From]) > 1 }))
	}
	var demands []mdd.Demand
	for m := range allMoves(y.nets[c.machine : c.machine+1]) {
		if !doubtful(m) {
			continue
		}
		received := y.eventsOf(func(l link) bool { return l.netMove == m })
		for _, offer := range y.Events(y.own(m)...) {
			demands = append(demands, mdd.Demand{If: offer, Then: received})
		}
	}
	if len(demands) == 0 {
		return nil
	}
	return c.offeredIn(y.Unmet(y.Reached, demands), doubtful)
}

func movesOf(run []link) (moves []*netMove) {
	for _, l := range run {
		moves = append(moves, l.netMove)
	}
	return moves
}

// confirm looks for a synchronous run after which some state is asked and none is good. Where no state is asked but
// not good, there is none.
func (c *setChecker) confirm(asked, good mdd.Set) (run []link, found bool) {
	y := c.space
	if c.count[MultipartyCompatibility] == maxViolations {
		return nil, false
	}
	suspects := y.Difference(asked, good)
	if suspects == mdd.Empty {
		return nil, false
	}
	for tries := 0; tries < maxSuspicions && suspects != mdd.Empty; tries++ {
		run = y.runTo(suspects)
		all := y.after(movesOf(run))
		if at := c.stopped(all, suspects); y.Meets(at, asked) && !y.Meets(at, good) {
			return run, true
		}
		suspects = y.Difference(suspects, all)
	}
	c.owner.undecided = true
	return nil, false
}

// stopped narrows the states after a run by letting other machines with threads stop, as far as their views can and
// some suspect state is left.
func (c *setChecker) stopped(at, suspects mdd.Set) mdd.Set {
	y := c.space
	for p, other := range c.owner.deterministic {
		if other != nil || p == c.machine || y.Offering(at, y.offers(p, (*netMove).isOwn)) == mdd.Empty {
			continue
		}
		if rests := y.resting(at, p); y.Meets(rests, suspects) {
			at = rests
		}
	}
	return at
}

// checkReceiver is [checker.checkReceiver] for the choices that are made on one run.
func (c *setChecker) checkReceiver(run []link) {
	y := c.space
	all := y.relation(anyLink)
	canReceive := all.Backward(y.where(y.Reached, c.isServed), y.Reached)
	provided := y.Union(canReceive, all.Backward(y.resting(y.Reached, c.machine), y.Reached))
	at := y.after(nil)
	for i, second := range run {
		before := at
		at = y.step(at, second.netMove)
		if second.of(c.machine) != nil {
			continue
		}
		chooser := c.owner.checkers[second.machine]
		for _, first := range chooser.alternatives(run[:i], before, at, second.netMove) {
			otherwise := y.step(before, first)
			told := first.posts() && first.peer == c.machine
			var spoilt []*netMove
			if !told {
				spoilt = c.spoiltSend(otherwise, at)
			}
			stranded := (told || y.Meets(otherwise, canReceive)) && !y.Meets(at, provided)
			if otherwise == mdd.Empty || spoilt == nil && !stranded {
				continue
			}
			if v := c.add(Receiver, run[:i], spoilt...); v != nil {
				local := chooser.localAfter(run[:i])
				v.Choice = []Step{chooser.stepAt(local, first), chooser.stepAt(local, second.netMove)}
			}
		}
	}
}

// alternatives lists the machine's own choices that do not commute with a move, given the states before and after it.
func (c *setChecker) alternatives(run []link, before, after mdd.Set, taken *netMove) []*netMove {
	ownChoice := func(m *netMove) bool { return !m.isHidden() && m.kind != Receive && m.kind != Agree }
	if !ownChoice(taken) {
		return nil
	}
	others := c.offeredIn(before, func(m *netMove) bool { return ownChoice(m) && m.id != taken.id })
	if len(others) == 0 {
		return nil
	}
	if c.deterministic != nil {
		local := c.localAfter(run)
		return slices.DeleteFunc(others, func(m *netMove) bool {
			return c.commute(c.edge(local, m.id), c.edge(local, taken.id))
		})
	}
	left := c.offeredIn(after, ownChoice)
	return slices.DeleteFunc(others, func(m *netMove) bool {
		return slices.ContainsFunc(left, func(other *netMove) bool { return other.id == m.id })
	})
}

// spoiltSend lists the last send on offer that can be received from one set but not from the other, or is nil.
func (c *setChecker) spoiltSend(one, other mdd.Set) []*netMove {
	y := c.space
	for _, send := range slices.Backward(c.offeredIn(other, (*netMove).posts)) {
		possible := c.eventually(y.where(y.Reached, func(l link) bool { return l.id == send.id }))
		if y.Meets(one, possible) && !y.Meets(other, possible) {
			return []*netMove{send}
		}
	}
	return nil
}
