package executor

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// maxCopies is how often one message may wait in its channel. Only a loop of sends gets that far.
const maxCopies = 3

// configuration is a state of the whole system.
type configuration struct {
	states []*state
	// queued holds the messages on their way: channel by channel, and in each the oldest first.
	queued []*message
	alerts []alert
}

func (c configuration) appendKey(key []byte) []byte {
	for _, s := range c.states {
		key = binary.AppendUvarint(key, uint64(s.number))
	}
	key = binary.AppendUvarint(key, uint64(len(c.queued)))
	for _, m := range c.queued {
		key = binary.AppendUvarint(key, uint64(m.number))
	}
	for _, a := range c.alerts {
		key = binary.AppendUvarint(key, uint64(a.pool))
		key = binary.AppendUvarint(key, uint64(a.event.number))
	}
	return key
}

type edge struct {
	to      int
	action  action
	message *message
}

// vertex is a configuration with its steps.
type vertex struct {
	configuration
	edges []edge
	// cut says that a bound kept the search from taking some step.
	cut bool
	// complete says that all pools rest and nothing is on its way.
	complete bool
}

// graph has the initial configuration first.
type graph []*vertex

// search builds the graph of all configurations within the bounds.
func (s *system) search(options Options) graph {
	var g graph
	var key []byte
	numbers := map[string]int{}
	number := func(c configuration) int {
		key = c.appendKey(key[:0])
		n, found := numbers[string(key)]
		if !found {
			n = len(g)
			numbers[string(key)] = n
			g = append(g, &vertex{configuration: c, complete: s.isComplete(c)})
		}
		return n
	}
	var initial configuration
	for _, p := range s.pools {
		initial.states = append(initial.states, p.state(nil))
	}
	number(initial)
	for i := 0; i < len(g); i++ {
		v := g[i]
		if i >= cmp.Or(options.MaxStates, DefaultMaxStates) {
			v.cut = true
			continue
		}
		for pool := range s.pools {
			for _, m := range s.enabled(v.configuration, pool, options.Channels) {
				if m.to.overflows || m.action == send && count(v.queued, m.message) == maxCopies {
					v.cut = true
					continue
				}
				to := number(s.after(v.configuration, pool, m))
				v.edges = append(v.edges, edge{to: to, action: m.action, message: m.message})
			}
		}
	}
	return g
}

func count(queued []*message, m *message) (copies int) {
	for _, other := range queued {
		if other == m {
			copies++
		}
	}
	return copies
}

func (s *system) isComplete(c configuration) bool {
	for i, p := range s.pools {
		if !p.rests(c.states[i]) {
			return false
		}
	}
	return len(c.queued) == 0 && len(c.alerts) == 0
}

// enabled gives the moves of a pool that the channels and signals allow.
func (s *system) enabled(c configuration, pool int, channels Channels) []move {
	moves := s.pools[pool].movesFrom(c.states[pool])
	if catches := signalled(moves, pool, c.alerts); len(catches) > 0 {
		return catches
	}
	return slices.DeleteFunc(slices.Clone(moves), func(m move) bool {
		isFromChannel := m.action == receive && m.message.isQueued()
		return m.action == catchSignal || isFromChannel && !mayTake(m.message, c.queued, moves, channels)
	})
}

// mayTake tells whether a pool that has the given moves may take a message from its channel.
func mayTake(wanted *message, queued []*message, moves []move, channels Channels) bool {
	for _, older := range queued {
		if older == wanted {
			return true
		}
		if compareChannels(older, wanted) != 0 || channels == Unordered {
			continue
		}
		isAwaited := slices.ContainsFunc(moves, func(m move) bool { return m.action == receive && m.message == older })
		if channels == FIFO || isAwaited {
			return false
		}
	}
	return false
}

func compareChannels(a, b *message) int {
	return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
}

func (s *system) after(c configuration, pool int, m move) configuration {
	next := configuration{states: slices.Clone(c.states), queued: c.queued}
	next.states[pool] = m.to
	next.alerts = s.alertsAfter(c.alerts, m, next.states)
	switch {
	case m.message == nil || !m.message.isQueued():
	case m.action == send:
		next.queued = slices.Concat(c.queued, []*message{m.message})
		slices.SortStableFunc(next.queued, compareChannels)
	default:
		oldest := slices.Index(c.queued, m.message)
		next.queued = slices.Concat(c.queued[:oldest], c.queued[oldest+1:])
	}
	return next
}

// predecessors lists, for each vertex, the sources of those edges into it that pass a test.
func (g graph) predecessors(test func(edge) bool) [][]int {
	sources := make([][]int, len(g))
	for i, v := range g {
		for _, e := range v.edges {
			if test(e) {
				sources[e.to] = append(sources[e.to], i)
			}
		}
	}
	return sources
}

// reaching tells for each vertex whether it has a path to a goal.
func (g graph) reaching(predecessors [][]int, isGoal func(*vertex) bool) []bool {
	reaches := make([]bool, len(g))
	var todo []int
	for i, v := range g {
		if isGoal(v) {
			reaches[i] = true
			todo = append(todo, i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, source := range predecessors[todo[0]] {
			if !reaches[source] {
				reaches[source] = true
				todo = append(todo, source)
			}
		}
	}
	return reaches
}

func (g graph) isCut() bool { return slices.ContainsFunc(g, func(v *vertex) bool { return v.cut }) }
