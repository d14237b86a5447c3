package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// setChecker collects one machine's violations from sets. What it finds is confirmed on the view itself, by stepping
// sets of states along a run. A suspicion that is not confirmed leaves the conditions undecided.
type setChecker struct {
	// checker has no deterministic view if the machine has threads.
	*checker
	owner   *sets
	machine int
	space   *systemSpace // of the synchronous runs
	// others holds the moves in which the machine takes no action. It is built on first use.
	others *mdd.Relation

	// A machine with threads also has its view explored by itself, and an outline with a state after each move.
	alone   *systemSpace
	blind   *blindSearch
	outline *Machine
	// rivals lists the receives that may rule each other out.
	rivals []suspect
}

// synchronise explores the synchronous runs, unless it has.
func (s *sets) synchronise(budget lts.Budget) error {
	if s.renew(budget); s.direct != nil {
		return nil
	}
	s.prepareNets()
	s.checkers = nil
	for p := len(s.views); p < len(s.machines); p++ {
		view, d, err := s.viewOf(budget, p)
		if err != nil {
			return err
		}
		s.views = append(s.views, view)
		s.deterministic = append(s.deterministic, d)
	}
	registers := newBuffering(s.views, FIFO, false)
	for {
		y, err := exploreSets(budget, s.views, registers, inStep)
		switch {
		case err != nil:
			return err
		case y.closed():
			s.direct = y
			return nil
		case !y.widen(s.limits.lead):
			return lts.ErrLimit
		}
	}
}

// viewOf returns a machine's view as a network and, if the machine has no threads, as an automaton.
func (s *sets) viewOf(budget lts.Budget, machine int) (*machineNet, *deterministic, error) {
	threads := s.machines[machine].Threads
	if threads == nil {
		d, err := newDeterministic(budget, s.part, machine)
		if err != nil {
			return nil, nil, err
		}
		return d.net(), d, nil
	}
	// The view would have to show where the machine idles.
	if idle, err := idles(budget, s.drawn[machine], threads); idle || err != nil {
		return nil, nil, cmp.Or(err, lts.ErrLimit)
	}
	view, err := s.drawn[machine].determinised(budget)
	return view, nil, err
}

// checkConditions checks all but blind choices, unless it has.
func (s *sets) checkConditions(budget lts.Budget) error {
	if err := s.synchronise(budget); err != nil || s.checkers != nil {
		return err
	}
	s.undecided = false
	var checkers []*setChecker
	for p, d := range s.deterministic {
		c := &setChecker{checker: newChecker(d), owner: s, machine: p, space: s.direct}
		c.runTo = func(local int) []Step { return c.runToState([]int{local}) }
		checkers = append(checkers, c)
	}
	s.checkers = checkers
	for _, c := range checkers {
		if err := c.checkAll(budget); err != nil {
			s.checkers = nil
			return err
		}
	}
	return nil
}

// violations comes with [lts.ErrLimit] if there may be more.
func (s *sets) violations(budget lts.Budget, how scrutiny) (all []Violation, err error) {
	if err := s.checkConditions(budget); err != nil {
		return nil, err
	}
	for _, c := range s.checkers {
		blind, err := c.blindViolationsUnder(budget, how)
		if err != nil {
			return all, err
		}
		all = slices.Concat(all, blind, c.found)
	}
	if s.undecided {
		return all, lts.ErrLimit
	}
	return all, nil
}

func (c *setChecker) checkAll(budget lts.Budget) error {
	if c.deterministic != nil {
		c.checkMixedParallel()
	} else if err := c.checkConflicts(budget); err != nil {
		return err
	}
	c.checkMatching()
	return cmp.Or(c.checkUniqueSender(budget), c.space.Err())
}

// checkConflicts is the condition on mixed states for a machine with threads. It leaves the rival receives for later.
func (c *setChecker) checkConflicts(budget lts.Budget) (err error) {
	view := c.owner.views[c.machine]
	if c.alone, err = exploreAlone(budget, view); err != nil {
		return err
	}
	// Only a hidden move into a state without moves of its own lets the sets show that the machine stops.
	if c.alone.where(c.alone.Final, link.isOwn) != mdd.Empty {
		c.owner.undecided = true
	}
	if !slices.ContainsFunc(view.moves, func(m netMove) bool { return m.awaits() }) {
		return c.alone.Err()
	}
	search, err := newConflictSearch(budget, view, c.alone)
	if err != nil {
		return err
	}
	for _, s := range search.suspects() {
		if s.other != nil && s.other.kind == Receive {
			c.rivals = append(c.rivals, s)
			continue
		}
		if c.count[MixedParallel] == maxViolations {
			continue
		}
		run, _ := search.runTo(s.pairs)
		if !c.alone.confirms(run, s) {
			c.owner.undecided = true
		} else if v := c.add(MixedParallel, nil, s.other, s.receive); v != nil {
			v.Run = c.runLike(run)
		}
	}
	return cmp.Or(search.Err(), c.alone.Err())
}

func (c *setChecker) blindViolationsUnder(budget lts.Budget, how scrutiny) (found []Violation, err error) {
	if c.deterministic != nil {
		return c.blindViolations(c.choicesUnder(how)), c.space.Err()
	}
	waits := func(m netMove) bool { return m.waits() }
	if how == onlyGuesses && !slices.ContainsFunc(c.owner.drawn[c.machine].moves, waits) {
		return nil, nil
	}
	if c.blind == nil || c.blind.Err() != nil {
		if c.blind, err = newBlindSearch(budget, c.owner.drawn[c.machine]); err != nil {
			return nil, err
		}
	}
	var lost []lostOptions
	if how == onlyGuesses {
		lost = c.blind.guesses()
	} else {
		lost = c.blind.blindChoices()
	}
	for _, option := range lost {
		if len(found) == maxViolations || how == suspectChoices && c.repeats(option.action) {
			continue
		}
		run, hidden := c.blind.runTo(option.pairs)
		v := c.violation(BlindChoice, nil, option.action)
		v.Run = c.runLike(run)
		if t := c.blind.decision(hidden); t != nil {
			v.Choice = []Step{{Machine: v.Machine, Transition: t}}
		}
		found = append(found, v)
	}
	return found, cmp.Or(c.blind.Err(), c.alone.Err(), c.space.Err())
}

// repeats tells whether an action, which may be nil, is the machine's own and can be taken again after itself.
func (c *setChecker) repeats(m *netMove) bool {
	if m == nil || m.waits() {
		return false
	}
	y := c.alone
	events := y.eventsOf(func(l link) bool { return l.id == m.id })
	return y.Offering(y.relation(anyLink).Forward(y.After(y.Reached, events), y.Reached), events) != mdd.Empty
}

// add records and returns a violation after a synchronous run. It returns nil for a repeated one, or for one too many.
// A move that is nil stands for stopping.
func (c *setChecker) add(condition Condition, run []link, moves ...*netMove) *Violation {
	var labels []lts.Label
	for _, m := range moves {
		labels = append(labels, stop)
		if m != nil {
			labels[len(labels)-1] = m.id
		}
	}
	if !c.admit(condition, labels) {
		return nil
	}
	c.found = append(c.found, c.violation(condition, run, moves...))
	return &c.found[len(c.found)-1]
}

func (c *setChecker) violation(condition Condition, run []link, moves ...*netMove) Violation {
	v := Violation{Condition: condition, Machine: c.owner.machines[c.machine], Run: c.owner.spell(run)}
	for _, m := range moves {
		v.Transitions = append(v.Transitions, c.stepAt(c.localAfter(run), m).Transition)
	}
	return v
}

// localAfter is the state of the view after a synchronous run, or 0 if the machine has threads.
func (c *setChecker) localAfter(run []link) (local int) {
	for _, l := range run {
		if m := l.of(c.machine); m != nil && c.deterministic != nil {
			local = c.Next(local, m.id)
		}
	}
	return local
}

// stepAt finds a transition behind a move of the view.
func (c *setChecker) stepAt(local int, m *netMove) Step {
	machine := c.owner.machines[c.machine]
	switch {
	case m == nil:
		return Step{Machine: machine, Transition: &Transition{}}
	case c.deterministic != nil:
		return Step{Machine: machine, Transition: c.transition(local, m.id)}
	case c.outline == nil:
		c.outline = outlineOf(machine)
	}
	return Step{Machine: c.outline, Transition: &c.outline.States[0].Out[m.index]}
}

// outlineOf leads from state 0, by each move of a machine's threads, to a state that shows where the move puts them.
func outlineOf(m *Machine) *Machine {
	outline := &Machine{Role: m.Role, States: make([]State, 1+len(m.Threads.Moves))}
	for i, move := range m.Threads.Moves {
		move.To = 1 + i
		outline.States[0].Out = append(outline.States[0].Out, move.Transition)
		first := move.Steps[0]
		outline.States[move.To] = State{Cut: true, At: m.Threads.States[first.Component][first.To].At}
	}
	return outline
}

// spell is [part.synchronousRun] for links.
func (s *sets) spell(run []link) (steps []Step) {
	local := make([]int, len(s.machines))
	for _, l := range run {
		for _, m := range []*netMove{l.netMove, l.receive} {
			if m == nil {
				continue
			}
			c := s.checkers[m.machine]
			if m.id != stop && !m.idle {
				steps = append(steps, c.stepAt(local[m.machine], m))
			}
			if c.deterministic != nil {
				local[m.machine] = c.Next(local[m.machine], m.id)
			}
		}
	}
	return steps
}

// runLike returns a synchronous run to where a run of the machine alone can lead, if there is one.
func (c *setChecker) runLike(run []*netMove) []Step {
	_, end := c.alone.Run(c.alone.after(run))
	if end == nil {
		return nil
	}
	return c.runToState(end)
}

// runToState returns a synchronous run after which the components of the view are in the given states, if there is one.
func (c *setChecker) runToState(states []int) []Step {
	y, first := c.space, c.space.first[c.machine]
	there := y.Having(y.Reached, first, first+len(states), func(c, state int) bool { return state == states[c-first] })
	return c.owner.spell(y.runTo(there))
}
