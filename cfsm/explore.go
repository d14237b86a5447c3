package cfsm

import (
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
)

// bound limits the channels of a search.
type bound struct {
	messages int
	// cyclicOnly spares the channels whose senders stop by themselves.
	cyclicOnly bool
}

func (b bound) capacity(c channel) int {
	if b.cyclicOnly && !c.cyclic {
		return overBound - 1 // no limit
	}
	return b.messages
}

// graph is the result of an asynchronous search. Its labels index the group's steps, and its final states are the
// configurations where all machines rest and no message is left.
type graph struct {
	lts.Automaton
	*group
	kind     Channels
	store    *store
	queues   *queues
	capacity []int // by channel
	// frontier marks the configurations where a step was left out because of a bound or a limit.
	frontier []bool
	// cut says that a step into a Cut state was left out.
	cut bool

	offers   []offer       // by machine, for the configuration surveyed last
	priority []int         // all machines, in the order in which they are tried
	scratch  configuration // where take builds a successor
}

// explore searches the group. With an error it still returns the part that it has seen.
func (g *group) explore(budget lts.Budget, kind Channels, limit bound, how strategy) (*graph, error) {
	x := newGraph(g, kind, limit)
	for state := 0; state < x.Len(); state++ {
		if err := budget.Check(x.store.weight() + x.queues.size/wordsPerState); err != nil {
			for unexplored := state; unexplored < x.Len(); unexplored++ {
				x.frontier[unexplored] = true
			}
			return x, err
		}
		x.survey(state)
		x.take(state, x.choose(how))
		// Before the search ends, postponed machines get their turn. Their steps may lead to known states only,
		// so this goes on until there is a new state to explore or nobody left to wake.
		for how == stubbornSteps && state == x.Len()-1 {
			if !x.wakeIgnored() {
				break
			}
		}
	}
	return x, nil
}

// newGraph holds the initial configuration alone.
func newGraph(g *group, kind Channels, limit bound) *graph {
	width := len(g.machines) + len(g.channels)
	x := &graph{
		group:    g,
		kind:     kind,
		store:    newStore(width),
		queues:   newQueues(),
		offers:   make([]offer, len(g.machines)),
		priority: g.hubsFirst(),
		scratch:  make(configuration, width),
	}
	for _, c := range g.channels {
		x.capacity = append(x.capacity, limit.capacity(c))
	}
	x.intern(x.scratch) // all zeros: each machine in state 0 and each channel empty
	return x
}

// closed tells whether no step was left out because of a bound or a limit.
func (x *graph) closed() bool { return !slices.Contains(x.frontier, true) }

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

// complete tells whether all machines rest and no message is left. An answer that was never repeated is no message.
func (x *graph) complete(c configuration) bool {
	for p, local := range x.local {
		if !local.Final[c[p]] {
			return false
		}
	}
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
			if x.load(next, s) == overBound {
				x.frontier[state] = true
				x.cut = x.cut || x.entersCut(s)
				continue
			}
			if revisited && x.Next(state, label) >= 0 {
				continue
			}
			x.apply(next, s)
			x.AddEdge(state, label, x.intern(next))
		}
	}
}

// apply changes a configuration by an enabled step.
func (x *graph) apply(c configuration, s *step) {
	c[s.machine] = uint32(s.to)
	slot := x.slot(s.channel)
	switch {
	case s.posts():
		c[slot] = x.queues.push(c[slot], s.message)
	case s.awaits():
		c[slot] = x.queues.remove(c[slot], s.message)
	case s.kind == Agree:
		c[slot], _ = x.queues.agree(c[slot], s.action)
	}
}
