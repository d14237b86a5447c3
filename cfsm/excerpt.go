package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// excerpt is a machine that lists some of the states and transitions of one with threads. A state whose transitions
// are left out is Cut.
type excerpt struct {
	*Machine
	threads *Threads
	store   *store
	// acting lists, by thread and state, the moves in which the thread acts from there.
	acting [][][]int
	// room is how many more states may be completed.
	room int
	// A thread has a step in the move at hand if it has stepped now.
	stepped []int
	now     int
}

func newExcerpt(role Role, t *Threads) *excerpt {
	// One run through all branches has at most a state for each move.
	const statesPerMove, spare = 2, 100
	e := &excerpt{Machine: &Machine{Role: role}, threads: t, store: newStore(len(t.States))}
	e.stepped = make([]int, len(t.States))
	e.room = statesPerMove*len(t.Moves) + spare
	for _, states := range t.States {
		e.acting = append(e.acting, make([][]int, len(states)))
	}
	for i, m := range t.Moves {
		for _, step := range m.Steps {
			moves := &e.acting[step.Component][step.From]
			if step.Component == m.Steps[0].Component && !slices.Contains(*moves, i) {
				*moves = append(*moves, i)
			}
		}
	}
	return e
}

func (e *excerpt) stateOf(c configuration) int {
	n, fresh := e.store.intern(c)
	if !fresh {
		return n
	}
	state := State{Rest: true, Cut: true}
	for thread, at := range c {
		own := &e.threads.States[thread][at]
		state.Rest = state.Rest && own.Rest
		for _, origin := range own.At {
			if !slices.Contains(state.At, origin) {
				state.At = append(state.At, origin)
			}
		}
	}
	e.States = append(e.States, state)
	return n
}

// successor is where a move leads if each thread takes its first step, or nil if the move is not enabled.
func (e *excerpt) successor(c configuration, move int) configuration {
	steps := e.threads.Moves[move].Steps
	e.now++
	for _, step := range steps {
		if step.From == int(c[step.Component]) {
			e.stepped[step.Component] = e.now
		}
	}
	if slices.ContainsFunc(steps, func(step lts.Step) bool { return e.stepped[step.Component] != e.now }) {
		return nil
	}
	next := slices.Clone(c)
	for _, step := range slices.Backward(steps) {
		if step.From == int(c[step.Component]) {
			next[step.Component] = uint32(step.To)
		}
	}
	return next
}

// link adds the transition of a move, unless it is there, and returns its position among those of its state.
func (e *excerpt) link(from, move, to int) int {
	t := e.threads.Moves[move].Transition
	t.To = to
	state := &e.States[from]
	state.Cut = false
	if !slices.Contains(state.Out, t) {
		state.Out = append(state.Out, t)
	}
	return slices.Index(state.Out, t)
}

// enabledIn lists the moves that a thread can make.
func (e *excerpt) enabledIn(c configuration, thread int) []int {
	return slices.DeleteFunc(slices.Clone(e.acting[thread][c[thread]]), func(move int) bool {
		return e.successor(c, move) == nil
	})
}

// expand links moves that a state enables, and returns where they lead.
func (e *excerpt) expand(state int, moves []int) (next []int) {
	e.States[state].Cut = false
	for _, move := range moves {
		to := e.stateOf(e.successor(e.store.at(state), move))
		e.link(state, move, to)
		next = append(next, to)
	}
	return next
}

// complete goes on from a Cut state with one thread for as long as that can move, and then with the next.
func (e *excerpt) complete(state, thread int) {
	if !e.States[state].Cut || e.room == 0 {
		return
	}
	e.room--
	var moves []int
	for range e.acting {
		if moves = e.enabledIn(e.store.at(state), thread); len(moves) > 0 {
			break
		}
		thread = (thread + 1) % len(e.acting)
	}
	for _, next := range e.expand(state, moves) {
		e.complete(next, thread)
	}
}

// rivals lists the other enabled moves that change one of the threads which a step changes.
func (e *excerpt) rivals(c, next configuration, move int) (rivals []int) {
	competes := func(s lts.Step) bool {
		return c[s.Component] != next[s.Component] && s.From == int(c[s.Component]) && s.From != s.To
	}
	for thread, at := range c {
		for _, other := range e.acting[thread][at] {
			isRival := other != move && slices.ContainsFunc(e.threads.Moves[other].Steps, competes)
			if isRival && e.successor(c, other) != nil {
				rivals = append(rivals, other)
			}
		}
	}
	return rivals
}

// stride is a move of the machine, and the state of its threads after it.
type stride struct {
	move int
	to   configuration
}

// tells reports whether a reader wants to see a move: it is a message, a decision, or an event that cuts work short.
func (e *excerpt) tells(from configuration, s stride) bool {
	m := &e.threads.Moves[s.move]
	ownRival := func(other int) bool {
		return m.Occasion != Prompt || e.threads.Moves[other].Steps[0].Component == m.Steps[0].Component &&
			e.threads.Moves[other].Occasion == Prompt
	}
	return m.Kind != Silent || m.Occasion == Uncaused || slices.ContainsFunc(e.rivals(from, s.to, s.move), ownRival)
}

// show fills the excerpt with a run, the alternatives to its choices and all moves at its end. It returns the state
// there and the transition of each stride, which is nil for one that is merged with the one before.
func (e *excerpt) show(run []stride) (transitions []*Transition, end int) {
	type shown struct {
		index    int
		from, to configuration // to includes the merged strides
		rivals   []int
	}
	at := make(configuration, len(e.threads.States))
	start := at
	var steps []shown
	for i, s := range run {
		switch {
		case e.tells(at, s):
			steps = append(steps, shown{index: i, from: at, to: s.to, rivals: e.rivals(at, s.to, s.move)})
		case len(steps) == 0:
			start = s.to
		default:
			steps[len(steps)-1].to = s.to
		}
		at = s.to
	}
	e.stateOf(start)
	positions := make([]int, len(steps))
	for i, s := range steps {
		positions[i] = e.link(e.stateOf(s.from), run[s.index].move, e.stateOf(s.to))
	}
	end = e.stateOf(at)
	for thread := range at {
		for _, next := range e.expand(end, e.enabledIn(at, thread)) {
			defer e.complete(next, thread)
		}
	}
	// The latest choices are the likeliest to explain the end, so they get what room there is.
	for _, s := range slices.Backward(steps) {
		for i, next := range e.expand(e.stateOf(s.from), s.rivals) {
			if m := &e.threads.Moves[run[s.index].move]; !m.Kind.carriesMessage() {
				e.complete(next, e.threads.Moves[s.rivals[i]].Steps[0].Component)
			}
		}
	}
	transitions = make([]*Transition, len(run))
	for i, s := range steps {
		transitions[s.index] = &e.States[e.stateOf(s.from)].Out[positions[i]]
	}
	return transitions, end
}
