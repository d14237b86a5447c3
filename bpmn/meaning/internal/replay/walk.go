package replay

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// run is the messages of one play.
type run struct {
	labels   []lts.Label
	complete bool
}

// key is equal for equal runs of one owner.
func (r run) key(owner int) string {
	key := binary.AppendVarint(nil, int64(owner))
	for _, label := range r.labels {
		key = binary.AppendVarint(key, int64(label))
	}
	if r.complete {
		key = binary.AppendVarint(key, int64(lts.Tau))
	}
	return string(key)
}

const (
	// patience is how many walks in a row may reach no new move. Two of them are a mirrored pair.
	patience = 4
	// stepsPerMove ends a walk that goes round in loops.
	stepsPerMove = 8
	// maxJoins keeps the cost linear in the size of the nets.
	maxJoins = 24
	// maxSteps bounds all walks of one side together to some tenths of a second.
	maxSteps = 400_000
)

// walker makes seeded runs of a troupe.
type walker struct {
	*troupe
	budget lts.Budget
	random *rand.Rand
	// uses counts how often each move was made, and rank orders those that become possible together.
	uses, rank [][]int
	steps      int
	discovered bool

	markings []marking
	// agenda holds the steps that have a token, the newest last. listed marks them.
	agenda []step
	listed [][]bool
	// parked holds, for each net, the moves that have a token but must wait until that net has moved.
	parked [][]int
	// hurried, unless nil, marks the steps that go first until the goal has been taken.
	hurried map[step]bool
	goal    step
}

// walks yields different runs, until they stop reaching new moves. Once the time is up, they are cut short.
func (t *troupe) walks(budget lts.Budget) iter.Seq[run] {
	return func(yield func(run) bool) {
		random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // the runs must repeat
		w := &walker{troupe: t, budget: budget, random: random}
		moves := 0
		for _, n := range t.nets {
			w.uses = append(w.uses, make([]int, len(n.moves)))
			w.rank = append(w.rank, make([]int, len(n.moves)))
			w.listed = append(w.listed, make([]bool, len(n.moves)))
			moves += len(n.moves)
		}
		seen := map[string]bool{}
		for round, fruitless := 0, 0; fruitless < patience && w.steps < maxSteps; round++ {
			w.rerank(round%2 == 1)
			w.discovered = false
			// Two walks in three follow one thread as far as it goes, and the third mixes them all.
			r := w.walk(stepsPerMove*moves, round%6 >= 4)
			key := r.key(0)
			switch {
			case w.discovered:
				fruitless = 0
			case seen[key] && len(seen) == 1 && w.usedAll():
				fruitless = patience // a run that has every move and is its own mirror image has few others
			default:
				fruitless++
			}
			if !seen[key] && !yield(r) {
				return
			}
			seen[key] = true
		}
		for _, join := range w.someJoins() {
			if w.steps >= maxSteps || budget.Check(0) != nil {
				return
			}
			if w.goal, w.hurried = join, t.causes(join); w.hurried == nil {
				continue
			}
			if r := w.walk(stepsPerMove*moves, false); !seen[r.key(0)] && !yield(r) {
				return
			}
		}
	}
}

// someJoins picks the joins that get a walk of their own. In it a join fires as early as it can, which shows a branch
// that it should wait for and does not.
func (w *walker) someJoins() (joins []step) {
	for at, n := range w.nets {
		for i, m := range n.moves {
			if len(m.In) > 1 && !m.follows {
				joins = append(joins, step{at, i})
			}
		}
	}
	w.random.Shuffle(len(joins), func(i, j int) { joins[i], joins[j] = joins[j], joins[i] })
	return joins[:min(len(joins), maxJoins)]
}

// causes marks the steps from which arcs and messages lead to the goal. It returns nil if all messages do.
func (t *troupe) causes(goal step) map[step]bool {
	sides := map[lts.Label][]step{}
	for at, n := range t.nets {
		for label, moves := range n.byLabel {
			for _, i := range moves {
				sides[label] = append(sides[label], step{at, i})
			}
		}
	}
	found := map[step]bool{}
	for todo := []step{goal}; len(todo) > 0; todo = todo[1:] {
		s := todo[0]
		if found[s] {
			continue
		}
		found[s] = true
		m := &t.nets[s.net].moves[s.move]
		todo = append(todo, sides[m.label]...)
		delete(sides, m.label)
		for _, p := range m.needs() {
			for _, i := range t.nets[s.net].givers[p] {
				todo = append(todo, step{s.net, i})
			}
		}
	}
	if len(sides) == 0 {
		return nil
	}
	return found
}

func (w *walker) usedAll() bool {
	return !slices.ContainsFunc(w.uses, func(uses []int) bool { return slices.Contains(uses, 0) })
}

func (w *walker) rerank(mirror bool) {
	for _, ranks := range w.rank {
		for i := range ranks {
			if mirror {
				ranks[i] = -ranks[i]
			} else {
				ranks[i] = w.random.Int()
			}
		}
	}
}

func (w *walker) walk(limit int, mixed bool) (r run) {
	w.markings = w.start()
	w.agenda = nil
	w.parked = make([][]int, len(w.nets))
	for at, n := range w.nets {
		clear(w.listed[at])
		w.list(at, n.takers[n.start])
	}
	w.sortFrom(0)
	for range limit {
		s, found := w.next(mixed)
		if !found || w.budget.Check(0) != nil {
			break
		}
		s, partner := w.leastUsed(s)
		known := len(w.agenda)
		w.take(s)
		if partner != noStep {
			w.take(partner)
		}
		w.sortFrom(known)
		if label := w.nets[s.net].moves[s.move].label; label != lts.Tau {
			r.labels = append(r.labels, label)
		}
	}
	r.complete = w.isFinal(w.markings)
	return r
}

func (w *walker) list(net int, moves []int) {
	for _, i := range moves {
		if !w.listed[net][i] && !w.nets[net].moves[i].follows {
			w.listed[net][i] = true
			w.agenda = append(w.agenda, step{net, i})
		}
	}
}

func (w *walker) sortFrom(first int) {
	slices.SortFunc(w.agenda[first:], func(x, y step) int {
		return cmp.Compare(w.rank[x.net][x.move], w.rank[y.net][y.move])
	})
}

// next finds the newest step that can happen or, if mixed, any. It drops those that their nets do not enable.
func (w *walker) next(mixed bool) (step, bool) {
	if w.hurried != nil {
		for _, s := range slices.Backward(w.agenda) {
			if w.hurried[s] && w.partners(w.markings, s) != nil {
				return s, true
			}
		}
	}
	for at := len(w.agenda) - 1; at >= 0; at-- {
		if mixed {
			other := w.random.IntN(at + 1)
			w.agenda[at], w.agenda[other] = w.agenda[other], w.agenda[at]
		}
		s := w.agenda[at]
		if w.partners(w.markings, s) != nil {
			return s, true
		}
		n, m := w.nets[s.net], w.markings[s.net]
		if n.enables(m, s.move) {
			continue // it waits for its receiver
		}
		w.listed[s.net][s.move] = false
		w.agenda = slices.Delete(w.agenda, at, at+1)
		if slices.ContainsFunc(n.moves[s.move].needs(), m.has) {
			w.parked[s.net] = append(w.parked[s.net], s.move)
		}
	}
	return noStep, false
}

// leastUsed picks among a step and its rivals for a token, so that choices take turns and loops end.
func (w *walker) leastUsed(s step) (best, partner step) {
	n := w.nets[s.net]
	rivals := []int{s.move}
	if m := &n.moves[s.move]; !m.Inclusive && len(m.In) > 0 {
		rivals = n.takers[m.In[len(m.In)-1]]
	}
	const tieBreaks = 1024
	least := -1
	for _, i := range rivals {
		for _, other := range w.partners(w.markings, step{s.net, i}) {
			weight := w.uses[s.net][i]*tieBreaks + w.random.IntN(tieBreaks)
			if least < 0 || weight < least {
				least, best, partner = weight, step{s.net, i}, other
			}
		}
	}
	return best, partner
}

func (w *walker) take(s step) {
	n := w.nets[s.net]
	w.markings[s.net] = n.advance(w.markings[s.net], s.move, func(i int) {
		w.steps++
		if (step{s.net, i}) == w.goal {
			w.hurried = nil
		}
		w.discovered = w.discovered || w.uses[s.net][i] == 0
		w.uses[s.net][i]++
		for _, p := range n.moves[i].Out {
			w.list(s.net, n.takers[p])
		}
	})
	w.list(s.net, w.parked[s.net])
	w.parked[s.net] = w.parked[s.net][:0]
	if n.restarts && w.markings[s.net].has(n.start) {
		w.list(s.net, n.takers[n.start])
	}
}
