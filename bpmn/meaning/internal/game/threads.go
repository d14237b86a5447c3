package game

import (
	"encoding/binary"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Threads is the reachable markings as a network with a component for each thread. Its labels index the net's Moves,
// and a thread may end where it has no token. Thread 0 holds the start, and is the last to end.
type Threads struct {
	lts.Network
	// Markings holds the tokens of each thread in each of its states.
	Markings [][]Marking
	// Doubled lists the Watched places that can hold two tokens.
	Doubled []Place
	// Unused lists the Joining places whose tokens no reliable move takes, although one clears them away.
	Unused []Place
	// Together lists those of the pairs that were asked about which can hold tokens at once.
	Together [][2]Place
}

// maxThreadStates is far above the states of a branch with one token. A thread gets there if tokens pile up in it.
const maxThreadStates = 2000

// Cut finds the markings of a settled net without listing them. It returns [lts.ErrLimit] if a place overflows, or if
// the net does not fall into small threads.
func (n *Net) Cut(budget lts.Budget, start Place, pairs [][2]Place) (*Threads, error) {
	c := newCutter(n, start)
	for {
		threads, err := c.attempt(budget, pairs)
		if threads != nil || err != nil {
			return threads, err
		}
	}
}

// cutter builds the threads of one net.
type cutter struct {
	// rules has the moves without passing places, and the drawn net's view of what is upstream.
	*rules
	threadOf   []int
	accounting []bool
	threads    []*thread
	// changed lists, for each move, the threads whose tokens it may change, the one that acts first.
	changed [][]int
	// within lists, for each scope, the threads that have a place in it.
	within [][]int
	urgent []int
	// takenApart lists the pairs of places that the guards take never to hold tokens at once, and coexist those
	// that do.
	takenApart [][2]Place
	coexist    map[[2]Place]bool
}

// thread is the markings of some places, as far as these places alone can tell which moves are enabled.
type thread struct {
	index int
	moves []int
	// capacity is how many tokens it is taken to hold. A marking with more is a dead end, which must not be reached.
	capacity int
	markings []Marking
	steps    map[int][]lts.Step // by move
}

func newCutter(n *Net, start Place) *cutter {
	drawn := newRules(n)
	short := *n
	short.Moves = withoutPassing(drawn, start)
	c := &cutter{rules: &rules{Net: &short, upstream: drawn.upstream}, within: make([][]int, len(n.scopes)+1)}
	c.coexist = map[[2]Place]bool{}
	var count int
	c.threadOf, count, c.accounting = threadsOf(&short, start)
	for t := range count {
		c.threads = append(c.threads, &thread{index: t, capacity: 1, markings: []Marking{nil}})
	}
	c.threads[0].markings[0] = Marking{start}
	for _, p := range short.flowOrder(start) {
		for s := n.home[p]; s != 0; s = n.scopes[s-1].parent {
			c.within[s] = collect.AppendNew(c.within[s], c.threadOf[p])
		}
	}
	c.changed = make([][]int, len(short.Moves))
	// All moves of one inclusive split count as changing the same threads, so that they can share their effects.
	branches := map[Place][]Place{}
	for _, m := range short.Moves {
		if len(m.Optional) > 0 && branches[m.In[0]] == nil {
			branches[m.In[0]] = m.outputs()
		}
	}
	for i := range short.Moves {
		m := &short.Moves[i]
		touched := slices.Concat(m.inputs(), m.outputs())
		if len(m.In) > 0 {
			touched = append(touched, branches[m.In[0]]...)
		}
		if m.Pace == Urgent {
			c.urgent = append(c.urgent, i)
		}
		for _, p := range touched {
			c.changed[i] = collect.AppendNew(c.changed[i], c.threadOf[p])
		}
		c.changed[i] = collect.AppendNew(c.changed[i], c.within[m.Clear]...)
		for _, t := range c.changed[i] {
			c.threads[t].moves = append(c.threads[t].moves, i)
		}
	}
	return c
}

// attempt returns nil if the search has refuted what was taken for granted, and corrects that for the next attempt.
func (c *cutter) attempt(budget lts.Budget, pairs [][2]Place) (*Threads, error) {
	var network lts.Network
	c.takenApart = nil
	for _, t := range c.threads {
		if err := c.explore(budget.AtMost(maxThreadStates), t); err != nil {
			return nil, err
		}
		network.Final = append(network.Final, make([]bool, len(t.markings)))
	}
	for i := range c.Moves {
		moves, err := c.jointMoves(budget, i)
		if err != nil {
			return nil, err
		}
		network.Moves = append(network.Moves, moves...)
	}
	made := len(network.Moves)
	asked := slices.Concat(pairs, c.takenApart)
	for _, pair := range asked {
		network.Moves = append(network.Moves, c.probe(pair))
	}
	states, steps, err := network.Reachable(budget)
	if err != nil {
		return nil, err
	}
	refuted, err := c.makeRoom(states)
	var together [][2]Place
	for i, pair := range asked {
		switch {
		case len(steps[made+i]) == 0:
		case i < len(pairs):
			together = append(together, pair)
		default:
			c.coexist[pair] = true
			refuted = true
		}
	}
	if refuted || err != nil {
		return nil, err
	}
	threads := c.reachablePart(network.Moves[:made], states, steps)
	threads.Together = together
	threads.Unused = c.unused(threads)
	return threads, nil
}

// explore finds the markings of a thread if all other threads allow every move.
func (c *cutter) explore(budget lts.Budget, t *thread) error {
	t.markings = t.markings[:1]
	t.steps = map[int][]lts.Step{}
	shares := make([]Move, len(t.moves))
	for at, i := range t.moves {
		shares[at] = c.share(&c.Moves[i], t.index)
	}
	states := map[string]int{string(t.markings[0].appendKey(nil)): 0}
	for s := 0; s < len(t.markings); s++ {
		if err := budget.Check(len(t.markings)); err != nil {
			return err
		}
		m := t.markings[s]
		if c.overfills(t, m) {
			continue
		}
		for at, i := range t.moves {
			if !shares[at].Inclusive && !c.enables(m, &shares[at]) {
				continue
			}
			for move := range shares[at].variants {
				next := c.fire(m, move)
				key := string(next.appendKey(nil))
				if _, known := states[key]; !known {
					states[key] = len(t.markings)
					t.markings = append(t.markings, next)
				}
				t.steps[i] = append(t.steps[i], lts.Step{Component: t.index, From: s, To: states[key]})
				if err := budget.Check(len(t.steps[i])); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (m Marking) appendKey(key []byte) []byte {
	for _, place := range m {
		key = binary.AppendVarint(key, int64(place))
	}
	return key
}

// share is what a move needs of one thread, and does to it.
func (c *cutter) share(m *Move, thread int) Move {
	own := func(places []Place) []Place {
		return collect.Filter(places, func(p Place) bool { return c.threadOf[p] == thread })
	}
	share := Move{
		In: own(m.In), Out: own(m.Out), Read: own(m.Read), Absent: own(m.Absent),
		Empty: m.Empty, Clear: m.Clear, Inclusive: m.Inclusive,
	}
	for _, group := range m.Optional {
		if places := own(group); len(places) > 0 {
			share.Optional = append(share.Optional, places)
		}
	}
	return share
}

func (c *cutter) overfills(t *thread, m Marking) bool {
	_, crowded := m.overflow(min(t.capacity, TokenBound))
	working := collect.Filter(m, func(p Place) bool { return !c.accounting[p] })
	return crowded || len(working) > t.capacity
}

// makeRoom raises the capacity of each thread that gets overfilled, and tells whether one does.
func (c *cutter) makeRoom(reached [][]bool) (grown bool, err error) {
	for _, t := range c.threads {
		overfilled := false
		for s, m := range t.markings {
			if _, overflows := m.overflow(TokenBound); overflows && reached[t.index][s] {
				return false, lts.ErrLimit
			}
			overfilled = overfilled || reached[t.index][s] && c.overfills(t, m)
		}
		if overfilled {
			t.capacity++
			grown = true
		}
	}
	return grown, nil
}

// probe is a move that only tests whether places hold tokens. It has no step if they plainly cannot.
func (c *cutter) probe(places [2]Place) lts.Move {
	all := cube{}
	for _, p := range places {
		if !c.narrow(all, c.marked(p)) {
			return lts.Move{Label: lts.Tau}
		}
	}
	return lts.Move{Label: lts.Tau, Steps: c.tests(all, nil)}
}

func (c *cutter) unused(threads *Threads) []Place {
	taken := map[Place]bool{}
	var cleared []Scope
	for _, joint := range threads.Moves {
		m := &c.Moves[joint.Label]
		if m.Unreliable {
			continue
		}
		for _, p := range m.In {
			taken[p] = true
		}
		if m.Clear != m.Empty {
			cleared = collect.AppendNew(cleared, m.Clear)
		}
	}
	return collect.Filter(c.Joining, func(p Place) bool {
		return !taken[p] && slices.ContainsFunc(cleared, func(s Scope) bool { return c.Inside(p, s) }) &&
			slices.ContainsFunc(threads.Markings[c.threadOf[p]], func(m Marking) bool { return m.has(p) })
	})
}

// reachablePart keeps the states and moves that occur.
func (c *cutter) reachablePart(moves []lts.Move, states [][]bool, possible [][]lts.Step) *Threads {
	out := &Threads{Markings: make([][]Marking, len(c.threads))}
	out.Final = make([][]bool, len(c.threads))
	number := make([][]int, len(c.threads))
	for t, thread := range c.threads {
		for s, m := range thread.markings {
			number[t] = append(number[t], len(out.Final[t]))
			if !states[t][s] {
				continue
			}
			out.Markings[t] = append(out.Markings[t], m)
			out.Final[t] = append(out.Final[t], len(m) == 0)
			doubled := collect.Filter(c.Watched, func(p Place) bool { return m.holds(p, 2) })
			out.Doubled = collect.AppendNew(out.Doubled, doubled...)
		}
	}
	for i, m := range moves {
		if len(possible[i]) == 0 {
			continue
		}
		var steps []lts.Step
		for _, s := range possible[i] {
			t := s.Component
			steps = append(steps, lts.Step{Component: t, From: number[t][s.From], To: number[t][s.To]})
		}
		out.Moves = append(out.Moves, lts.Move{Label: m.Label, Steps: steps})
	}
	return out
}
