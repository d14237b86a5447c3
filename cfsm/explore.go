package cfsm

import (
	"math"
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

// graph is the result of an asynchronous search. Its labels index the group's steps, and its final states are the
// configurations where all machines rest and no message is left.
type graph struct {
	lts.Automaton
	*group
	kind     Channels
	store    *store
	queues   *queues
	capacity []int
	// frontier marks the configurations where a step was left out because of a bound or a limit.
	frontier []bool
	// cut says that a step into a Cut state was left out.
	cut bool

	offers   []offer
	priority []int
	scratch  configuration
}

// offer is what one machine can do in one configuration.
type offer struct {
	enabled []lts.Label
	// needs lists the machines that could enable another of its steps.
	needs []int
	// load is the length of the longest channel after one of the sends, or overBound.
	load int
}

const overBound = math.MaxInt

// explore searches the group. With an error it still returns the part that it has seen.
func (g *group) explore(budget lts.Budget, kind Channels, limit bound, how strategy) (*graph, error) {
	width := len(g.machines) + len(g.channels)
	x := &graph{
		group: g, kind: kind, store: newStore(width), queues: newQueues(),
		offers: make([]offer, len(g.machines)), priority: g.hubsFirst(), scratch: make(configuration, width),
	}
	for _, c := range g.channels {
		if x.capacity = append(x.capacity, limit.messages); limit.cyclicOnly && !c.cyclic {
			x.capacity[len(x.capacity)-1] = overBound - 1
		}
	}
	x.intern(x.scratch)
	for done := 0; done < x.Len(); {
		for ; done < x.Len(); done++ {
			if err := budget.Check(x.store.weight() + x.queues.size/32); err != nil {
				for s := done; s < x.Len(); s++ {
					x.frontier[s] = true
				}
				return x, err
			}
			x.survey(done)
			x.take(done, x.choose(how))
		}
		for woke := how == stubbornSteps; woke && done == x.Len(); {
			woke = x.wakeIgnored()
		}
	}
	return x, nil
}

func (x *graph) queue(c configuration, channel int) []lts.Label {
	return x.queues.contents[c[len(x.machines)+channel]]
}

func (x *graph) intern(c configuration) int {
	n, fresh := x.store.intern(c)
	if fresh {
		complete := true
		for p, local := range x.local {
			complete = complete && local.Final[c[p]]
		}
		for i, channel := range x.channels {
			complete = complete && (channel.register || len(x.queue(c, i)) == 0)
		}
		x.AddState(complete)
		x.frontier = append(x.frontier, false)
	}
	return n
}

// survey fills x.offers for one configuration.
func (x *graph) survey(state int) {
	c := x.store.at(state)
	for p := range x.machines {
		o := &x.offers[p]
		o.enabled, o.needs, o.load = o.enabled[:0], o.needs[:0], 0
		for _, e := range x.local[p].Edges[c[p]] {
			s := &x.steps[e.Label]
			if s.awaits() {
				if can, later := x.receivable(c, s); !can {
					if later && x.mightSend(s.peer, int(c[s.peer]), s.message) {
						o.needs = append(o.needs, s.peer)
					}
					continue
				}
			} else if s.kind == Agree {
				if _, can := x.queues.agree(c[len(x.machines)+s.channel], s.action); !can {
					continue
				}
			}
			o.enabled, o.load = append(o.enabled, e.Label), max(o.load, x.load(c, s))
		}
	}
}

// receivable tells whether a receive is enabled and, if not, whether a further send could enable it.
func (x *graph) receivable(c configuration, s *step) (now, later bool) {
	queue := x.queue(c, s.channel)
	switch x.kind {
	case FIFO:
		return len(queue) > 0 && queue[0] == s.message, len(queue) == 0
	case Unordered:
		return slices.Contains(queue, s.message), true
	case Mailbox:
	}
	for _, message := range queue {
		for _, e := range x.local[s.machine].Edges[s.from] {
			if other := &x.steps[e.Label]; other.awaits() && other.message == message {
				return message == s.message, false
			}
		}
	}
	return false, true
}

func (x *graph) load(c configuration, s *step) int {
	if x.machines[s.machine].States[s.to].Cut {
		return overBound
	}
	if !s.posts() && (s.kind != Agree || x.queues.follows(c[len(x.machines)+s.channel], s.action)) {
		return 0
	}
	if length := len(x.queue(c, s.channel)); length < x.capacity[s.channel] {
		return length + 1
	}
	return overBound
}

// take adds the enabled steps of the given machines, as surveyed for this state.
func (x *graph) take(state int, machines []int) {
	again := len(x.Edges[state]) > 0
	for _, p := range machines {
		for _, label := range x.offers[p].enabled {
			s, next := &x.steps[label], x.scratch
			copy(next, x.store.at(state))
			if x.load(next, s) == overBound {
				x.frontier[state] = true
				x.cut = x.cut || x.machines[p].States[s.to].Cut
				continue
			}
			if again && x.Next(state, label) >= 0 {
				continue
			}
			next[p] = uint32(s.to)
			switch slot := len(x.machines) + s.channel; {
			case s.posts():
				next[slot] = x.queues.push(next[slot], s.message)
			case s.awaits():
				next[slot] = x.queues.remove(next[slot], s.message)
			case s.kind == Agree:
				next[slot], _ = x.queues.agree(next[slot], s.action)
			}
			x.AddEdge(state, label, x.intern(next))
		}
	}
}

// bottoms returns the strongly connected components that no edge leaves, each with its states in order.
func (x *graph) bottoms() [][]int {
	component, count := x.Components()
	leaves := make([]bool, count)
	for s, edges := range x.Edges {
		for _, e := range edges {
			leaves[component[s]] = leaves[component[s]] || component[e.To] != component[s]
		}
	}
	var bottoms [][]int
	index := map[int]int{}
	for s, c := range component {
		if leaves[c] {
			continue
		}
		if _, known := index[c]; !known {
			index[c], bottoms = len(bottoms), append(bottoms, nil)
		}
		bottoms[index[c]] = append(bottoms[index[c]], s)
	}
	return bottoms
}

// movers marks the machines that take a step from one of the states.
func (x *graph) movers(states []int) []bool {
	moves := make([]bool, len(x.machines))
	for _, s := range states {
		for _, e := range x.Edges[s] {
			moves[x.steps[e.Label].machine] = true
		}
	}
	return moves
}
