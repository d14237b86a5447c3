package executor

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
)

// maxCopies is how often one message, alert or shared decision may wait. Only a loop gets that far.
const maxCopies = 3

// configuration is a state of the whole system.
type configuration struct {
	states []*state
	// queued holds the messages on their way: channel by channel, and in each the oldest first.
	queued     []letter
	identities []identity
	// alerts is sorted, and has an alert once for each throw.
	alerts []alert
	// decisions holds the shared decisions that only one side has made: pair by pair, and in each the oldest first.
	decisions []decision
}

func (c configuration) overflows() bool {
	return hasTooManyCopies(c.queued) || hasTooManyCopies(c.alerts) || hasTooManyCopies(c.decisions)
}

func hasTooManyCopies[T comparable](items []T) bool {
	for i, item := range items {
		copies := 0
		for _, other := range items[i:] {
			if other == item {
				copies++
			}
		}
		if copies > maxCopies {
			return true
		}
	}
	return false
}

// withoutFirst gives the items without the first copy of one, if there is any. It does not change them.
func withoutFirst[T comparable](items []T, item T) []T {
	i := slices.Index(items, item)
	if i < 0 {
		return items
	}
	return slices.Concat(items[:i], items[i+1:])
}

func (c configuration) appendKey(key []byte) []byte {
	for _, s := range c.states {
		key = binary.AppendUvarint(key, uint64(s.number))
	}
	key = binary.AppendUvarint(key, uint64(len(c.queued)))
	for _, l := range c.queued {
		for _, part := range [...]int{l.number, l.place, l.senderNumber, l.addressee, l.starts, l.hidden} {
			key = binary.AppendUvarint(key, uint64(part))
		}
	}
	for _, id := range c.identities {
		key = append(key, byte(id.starter), byte(id.number))
	}
	key = binary.AppendUvarint(key, uint64(len(c.alerts)))
	for _, a := range c.alerts {
		key = binary.AppendUvarint(key, uint64(a.pool))
		key = binary.AppendUvarint(key, uint64(a.event.number))
	}
	for _, d := range c.decisions {
		key = fmt.Appendln(key, d.pair, d.side, d.label)
	}
	return key
}

type edge struct {
	to      int
	action  action
	message *message
	// letter is what a receive takes.
	letter letter
	// event is the node that throws or catches a signal.
	event *node
	// pool is the one that moves, and entered the node whose waiting token it takes.
	pool    *pool
	entered *node
}

func (p *pool) edgeFor(m move, to int) edge {
	return edge{
		to: to, action: m.action, message: m.message, letter: m.letter, event: m.event, pool: p, entered: m.entered,
	}
}

// isReliable tells a step that a way out may take. An escape that nothing causes may happen, but need not.
func (e edge) isReliable() bool { return e.action != escape }

// delivers tells a step at which a message arrives.
func (e edge) delivers() bool {
	return e.action == receive || e.action == send && !e.message.isQueued()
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
func (s *system) search() graph {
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
		var id identity
		if !p.onDemand {
			id.number = p.number
		}
		initial.identities = append(initial.identities, id)
	}
	number(initial)
	for i := 0; i < len(g); i++ {
		v := g[i]
		if i >= cmp.Or(s.options.MaxStates, DefaultMaxStates) {
			v.cut = true
			continue
		}
		for pool, p := range s.pools {
			for _, m := range s.enabled(v.configuration, pool) {
				next, hasRoom := s.after(v.configuration, pool, m)
				if !hasRoom || m.to.overflows || next.overflows() {
					v.cut = true
					continue
				}
				v.edges = append(v.edges, p.edgeFor(m, number(next)))
			}
		}
	}
	return g
}

func (s *system) isComplete(c configuration) bool {
	for i, p := range s.pools {
		if !p.rests(c.states[i]) {
			return false
		}
	}
	return len(c.queued) == 0 && len(c.alerts) == 0
}

// enabled gives the moves of a pool that the channels, signals and shared decisions allow.
func (s *system) enabled(c configuration, pool int) []move {
	moves := s.pools[pool].movesFrom(c.states[pool])
	if catches := signalled(moves, pool, c.alerts); len(catches) > 0 {
		return catches
	}
	var allowed []move
	letters := s.lettersFor(c, pool)
	for _, m := range moves {
		switch {
		case m.action == receive && m.message.isQueued():
			for _, m.letter = range s.mayTake(m, letters, moves) {
				allowed = append(allowed, m)
			}
		case m.action == catchSignal, m.decision != nil && !m.decision.agreesWith(c.decisions):
		default:
			allowed = append(allowed, m)
		}
	}
	return allowed
}

func (m move) suits(l letter) bool {
	return m.action == receive && m.message == l.message && (m.number == 0 || m.number == l.senderNumber)
}

// entersWaitFor tells whether the move enters a plain task that first receives the letter. Such a task waits from the
// moment its token arrives, so a younger letter cannot slip past while it is being entered.
func (m move) entersWaitFor(l letter) bool {
	n := m.entered
	if n == nil || n.kind != task || len(n.stages) == 0 || len(n.boundaries) > 0 || n.isRound {
		return false
	}
	isPlain := n.first("standardLoopCharacteristics") == nil && n.first("multiInstanceLoopCharacteristics") == nil
	return isPlain && n.stages[0].action == receive && slices.Contains(n.stages[0].messages, l.message)
}

// mayLagBehind tells whether the move's token can still be on its way, and so wait for nothing yet, while another token
// makes a move. Tokens that leave a node together arrive together, and a start event is left as its scope starts.
func (m move) mayLagBehind(other move) bool {
	if m.via == nil || m.via == other.via || m.via.source == nil {
		return false
	}
	return len(m.via.source.outgoing) == 1 && m.via.source.kind != startEvent
}

// mayTake lists those of an instance's letters that a receive may take, given all its moves: one from each sender.
func (s *system) mayTake(wanted move, letters []letter, moves []move) (taken []letter) {
	settled := -1 // the place of the last sender whose channel has given a letter, or holds one back
	for _, l := range letters {
		isAwaited := slices.ContainsFunc(moves, func(m move) bool {
			return (m.suits(l) || m.entersWaitFor(l)) && !m.mayLagBehind(wanted)
		})
		switch {
		case l.place == settled:
		case wanted.suits(l):
			taken = append(taken, l)
			settled = l.place
		case s.options.Channels == FIFO, s.options.Channels != Unordered && isAwaited:
			settled = l.place
		}
	}
	return taken
}

func compareChannels(a, b letter) int {
	return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.to, b.to))
}

// after reports false if the move starts an instance for which there is no place.
func (s *system) after(c configuration, pool int, m move) (next configuration, hasRoom bool) {
	next = c
	next.states = slices.Clone(c.states)
	next.states[pool] = m.to
	switch {
	case m.action == send && m.message.isQueued():
		if !s.post(&next, pool, m) {
			return next, false
		}
	case m.action == receive:
		next.queued = withoutFirst(c.queued, m.letter)
	case m.action == throwSignal:
		next.alerts = s.alertsAfterThrow(c, m.event.code)
	case m.action == catchSignal:
		next.alerts = withoutFirst(c.alerts, alert{pool: pool, event: m.event})
	case m.decision != nil:
		next.decisions = m.decision.settle(c.decisions)
	}
	next.alerts = s.usableAlerts(next, pool)
	s.vacate(&next)
	return next, true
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
	goals := make([]bool, len(g))
	for i, v := range g {
		goals[i] = isGoal(v)
	}
	return spread(goals, predecessors)
}

// spread marks each vertex that has a path to a marked one, and returns the marks.
func spread(marked []bool, predecessors [][]int) []bool {
	var todo []int
	for i, isMarked := range marked {
		if isMarked {
			todo = append(todo, i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, source := range predecessors[todo[0]] {
			if !marked[source] {
				marked[source] = true
				todo = append(todo, source)
			}
		}
	}
	return marked
}

// mayTakeStep tells whether some step passes a test, or may do so beyond a bound.
func (g graph) mayTakeStep(test func(edge) bool) bool {
	return slices.ContainsFunc(g, func(v *vertex) bool { return v.cut || slices.ContainsFunc(v.edges, test) })
}

func (g graph) isCut() bool { return slices.ContainsFunc(g, func(v *vertex) bool { return v.cut }) }
