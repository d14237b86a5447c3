package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// prove tries the theorems on a group in which the search found no error, and updates p.safety if one holds.
func (p *part) prove(budget lts.Budget, options Options) {
	if !p.theoremsApply(options.Channels) {
		return
	}
	// An attempt that runs out leaves the verdict as it is.
	if p.provedCompatible(budget) {
		p.safety.proved(SessionCompatibility, 0)
		seen := map[lts.Label]bool{}
		for _, e := range p.synchronous.exchanges {
			seen[p.shown(e.move)] = true
		}
		p.completeFindings(&p.synchronous.Automaton, seen)
		return
	}
	if k, x, _ := p.leastK(budget.AtMost(p.limits.proofStates), p.safety.Bound); k > 0 {
		p.safety.proved(KMultipartyCompatibility, k)
		p.completeFindings(&x.Automaton, x.exchanged())
	}
}

// provedCompatible tells whether the machines are known to meet the strict conditions, and to behave like their views.
func (p *part) provedCompatible(budget lts.Budget) bool {
	conditions, err := p.checkCompatibility(budget)
	if err != nil || !conditions.met() {
		return false
	}
	settle, err := p.choicesSettle(budget.AtMost(p.limits.proofStates))
	return settle && err == nil
}

// completeFindings adds what a bounded search cannot tell. By either theorem, each run can be extended to a
// reordering of a run of the proof's graph, so that graph has all messages and all traps. A trap that the search has
// met is real as well.
func (p *part) completeFindings(proof *lts.Automaton, exchanged map[lts.Label]bool) {
	p.safety.Endless = p.safety.Endless || hasTrap(proof)
	p.safety.Dead = p.messagesBeside(exchanged, p.interactions)
}

// hasTrap tells whether some state cannot reach a final one.
func hasTrap(a *lts.Automaton) bool { return slices.Contains(a.CanReach(a.Final), false) }

// theoremsApply tells whether the group is of the sort that the theorems are about: fully modelled machines that
// share nothing but FIFO channels, and can rely on all their steps.
func (g *group) theoremsApply(kind Channels) bool {
	sharesDecision := slices.ContainsFunc(g.channels, func(c channel) bool { return c.register })
	return !sharesDecision && !g.beyondTheorems() && g.likeFIFO(kind)
}

// beyondTheorems tells whether the deterministic views leave out something that safety depends on.
func (g *group) beyondTheorems() bool {
	return g.hasSignals() || g.hasUncaused || g.hasCut() || slices.ContainsFunc(g.machines, canBlock)
}

func canBlock(m *Machine) bool {
	return slices.ContainsFunc(m.States, func(state State) bool { return state.Blocked })
}

// likeFIFO tells whether the channels behave as FIFO channels do, given that the group is safe with those.
func (g *group) likeFIFO(kind Channels) bool {
	return kind == FIFO || kind == Mailbox && !g.mayPassOver()
}

// mayPassOver is false if mailboxes behave as FIFO channels do, given that the group is safe with those. The oldest
// message on a channel is then always one that its receiver can take next from it. So it can be passed over only
// where it is not awaited yet, and only by an awaited one that its sender can send after it.
func (g *group) mayPassOver() bool {
	afterSending := map[lts.Label][]int{} // by message: the states that its sender may then be in
	for _, s := range g.steps {
		if s.posts() {
			afterSending[s.message] = append(afterSending[s.message], s.to)
		}
	}
	for i := range g.steps {
		if receive := &g.steps[i]; receive.awaits() && g.mayOvertake(receive, afterSending) {
			return true
		}
	}
	return false
}

// mayOvertake tells whether the receive might take its message from behind an older one. The candidates for that
// are the messages that the machine takes next from the channel, after any steps that do not use the channel.
func (g *group) mayOvertake(receive *step, afterSending map[lts.Label][]int) bool {
	canFollow := func(senderState int) bool { return g.mightSend(receive.peer, senderState, receive.message) }
	seen := map[int]bool{receive.from: true}
	for todo := []int{receive.from}; len(todo) > 0; todo = todo[1:] {
		for _, e := range g.local[receive.machine].Edges[todo[0]] {
			next := &g.steps[e.Label]
			if next.channel == receive.channel {
				awaited := g.waitsFor(receive.machine, receive.from, next.message)
				if !awaited && slices.ContainsFunc(afterSending[next.message], canFollow) {
					return true
				}
			} else if !seen[e.To] {
				seen[e.To] = true
				todo = append(todo, e.To)
			}
		}
	}
	return false
}
