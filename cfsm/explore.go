package cfsm

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// strategy says which of the enabled steps a search takes.
type strategy int

const (
	everyStep strategy = iota
	// stubbornSteps keeps what each machine does, and where runs end.
	stubbornSteps
	// everySendOrder keeps the order of the sends as well.
	everySendOrder
	// everyCommitment also keeps when each choice is made.
	everyCommitment
	// exchangeOrders lets only the matching receive follow a send, and keeps the order of all steps but silent ones.
	exchangeOrders
	// exchangeCommitments also keeps when each choice is made.
	exchangeCommitments
)

// in returns an asynchronous strategy itself, or everyStep if the options turn the reductions off.
func (how strategy) in(options Options) strategy {
	if options.Plain {
		return everyStep
	}
	return how
}

func (how strategy) synchronous() bool { return how == exchangeOrders || how == exchangeCommitments }

func (how strategy) keepsChoices() bool { return how == everyCommitment || how == exchangeCommitments }

// bound limits the channels and the alerts of a search.
type bound struct {
	messages int
	// cyclicOnly spares the channels whose senders stop by themselves.
	cyclicOnly bool
	// spills drops the copies of a message that go beyond the bound, where that changes nothing.
	spills bool
}

func (b bound) capacity(cyclic bool) int {
	if b.cyclicOnly && !cyclic {
		return overBound - 1 // no limit
	}
	return b.messages
}

// graph is the result of an asynchronous search. Its labels index the group's steps, and its final states are the
// configurations where all machines rest, no message is left and no alert can be taken.
type graph struct {
	lts.Automaton
	*group
	kind     Channels
	store    *store
	queues   *queues
	outlooks outlooks
	limit    bound
	capacity []int // by channel
	// frontier marks the configurations where a reliable step was left out because of a bound or a limit.
	frontier []bool
	// cut says that a step into a Cut state was left out, and overflowed that one beyond the buffer bound was.
	cut, overflowed bool
	// piling, unless nil, is a spare member of a crowd whose start was left out.
	piling *member
	spills []spill

	offers   []offer       // by machine, for the configuration surveyed last
	priority []int         // all machines, in the order in which they are tried
	scratch  configuration // where take builds a successor
}

// explore searches the group. With an error it still returns the part that it has seen.
func (g *group) explore(budget lts.Budget, kind Channels, limit bound, how strategy) (*graph, error) {
	x := newGraph(g, kind, limit)
	x.outlooks.budget = budget
	if g.hasSignals() {
		x.outlooks.store = newStore(g.width() + 1)
	}
	if g.startsInCut() {
		x.frontier[0] = true
		x.cut = true
		return x, nil
	}
	for state := 0; state < x.Len(); state++ {
		err := budget.Check(x.store.weight() + x.queues.size/wordsPerState)
		if err == nil {
			x.expand(state, how)
			err = x.outlooks.stopped
		}
		if err != nil {
			for unexplored := state; unexplored < x.Len(); unexplored++ {
				x.frontier[unexplored] = true
			}
			if how == stubbornSteps && errors.Is(err, lts.ErrLimit) {
				x.markIgnored()
			}
			return x, err
		}
	}
	return x, x.takeBackSpills(budget)
}

// expand adds the edges of a state.
func (x *graph) expand(state int, how strategy) {
	x.survey(state)
	if how.synchronous() && !x.quiet(x.store.at(state)) {
		x.keepReceives()
	}
	x.take(state, x.choose(how))
	// Before the search ends, postponed machines get their turn. Their steps may lead to known states only,
	// so this goes on until there is a new state to explore or nobody left to wake.
	for how == stubbornSteps && state == x.Len()-1 && x.outlooks.stopped == nil {
		if !x.wakeIgnored() {
			break
		}
		x.outlooks.stopped = cmp.Or(x.outlooks.stopped, x.timeIsUp())
	}
}

// keepReceives takes all other steps out of the surveyed offers.
func (x *graph) keepReceives() {
	for p, o := range x.offers {
		receives := slices.DeleteFunc(o.enabled, func(l lts.Label) bool { return !x.steps[l].awaits() })
		x.offers[p] = offer{enabled: receives, needs: o.needs}
	}
}

// newGraph holds the initial configuration alone.
func newGraph(g *group, kind Channels, limit bound) *graph {
	width := g.width()
	x := &graph{
		group:    g,
		kind:     kind,
		limit:    limit,
		store:    newStore(width),
		queues:   newQueues(),
		offers:   make([]offer, len(g.machines)),
		priority: g.hubsFirst(),
		scratch:  make(configuration, width),
	}
	for _, c := range g.channels {
		x.capacity = append(x.capacity, limit.capacity(c.cyclic))
	}
	x.intern(x.scratch) // all zeros: each machine in state 0 and each channel empty
	return x
}

// closed tells whether no step was left out because of a bound or a limit.
func (x *graph) closed() bool { return !x.cut && !slices.Contains(x.frontier, true) }

func (x *graph) queue(c configuration, channel int) []lts.Label {
	return x.queues.contents[c[x.slot(channel)]]
}

// intern returns the state of a configuration, and adds it if it is new.
func (x *graph) intern(c configuration) int {
	n, fresh := x.store.intern(c)
	if fresh {
		x.AddState(x.complete(c))
		x.frontier = append(x.frontier, false)
	}
	return n
}

// complete tells whether all machines rest, and there is no message left and no alert that could be taken.
func (x *graph) complete(c configuration) bool {
	for p, local := range x.local {
		if !local.Final[c[p]] || x.catchesNow(c, p) {
			return false
		}
	}
	return x.quiet(c)
}

// quiet tells whether no message is on its way. An answer that was never repeated is no message.
func (x *graph) quiet(c configuration) bool {
	for i, channel := range x.channels {
		if !channel.register && len(x.queue(c, i)) > 0 {
			return false
		}
	}
	return true
}

// take adds the enabled steps of the given machines, as surveyed for this state.
func (x *graph) take(state int, machines []int) {
	revisited := len(x.Edges[state]) > 0
	for _, p := range machines {
		for _, label := range x.offers[p].enabled {
			s := &x.steps[label]
			next := x.scratch
			copy(next, x.store.at(state))
			isBeyond := x.load(next, s) == overBound
			if isBeyond && !x.maySpill(s) {
				x.frontier[state] = x.frontier[state] || s.reliable
				x.noteLeftOut(s)
				continue
			}
			if revisited && x.Next(state, label) >= 0 {
				continue
			}
			if isBeyond {
				x.spillOver(state, label, next)
			} else {
				x.apply(next, s)
			}
			// One state can have thousands of successors, each as wide as the group.
			if x.outlooks.stopped == nil && len(x.Edges[state])*len(next)/wordsPerState >= x.limits.checkInterval {
				x.outlooks.stopped = x.outlooks.budget.Check(0)
			}
			if x.outlooks.stopped != nil {
				x.frontier[state] = true // the alerts of next may be wrong
				return
			}
			x.AddEdge(state, label, x.intern(next))
		}
	}
}

// noteLeftOut records which bound keeps a step back.
func (x *graph) noteLeftOut(s *step) {
	switch {
	case x.entersCut(s):
		x.cut = true
	case x.opened(s) != nil:
		x.piling = x.opened(s)
	default:
		x.overflowed = true
	}
}

// apply changes a configuration by an enabled step.
func (x *graph) apply(c configuration, s *step) {
	slot := x.slot(s.channel)
	switch {
	case s.posts():
		c[slot] = x.queues.push(c[slot], s.message)
	case s.waits():
		x.consume(c, s)
	case s.kind == Agree:
		c[slot], _ = x.queues.agree(c[slot], s.action)
	case s.kind == Throw:
		for _, id := range x.alerted(c, s.message) {
			c[x.alertSlot(id)]++
		}
	}
	c[s.machine] = uint32(s.to)
	if x.crowd != nil {
		x.settleCrowd(c, s)
	}
	if x.hasSignals() {
		x.dropAlerts(c, s.machine)
	}
}

// consume takes away the alert of a catch, or the message of a receive.
func (x *graph) consume(c configuration, s *step) {
	if s.kind == Catch {
		c[x.alertSlot(s.message)]--
		return
	}
	if x.crowd != nil {
		x.removeInCrowd(c, s)
		return
	}
	slot := x.slot(s.channel)
	c[slot] = x.queues.remove(c[slot], s.message)
}
