package cfsm

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// This file chooses between listing states and exploring them as sets. Whatever the sets cannot decide is listed.

// sets is what is known about a group from sets of states.
type sets struct {
	// part has the machines with their threads, whatever becomes of the part that owns it.
	*part
	options Options
	// wide says that listing the states has been tried, or is not worth a try.
	wide bool

	drawn, views []*machineNet // by machine
	buffered     *systemSpace
	direct       *systemSpace
	checkers     []*setChecker
	// undecided says that the checkers suspect more than they have confirmed.
	undecided bool
}

// newSets returns nil for a group whose states can only be listed.
func newSets(p *part, options Options) *sets {
	if options.Plain || !p.hasThreads() && len(p.machines) < p.limits.manyMachines {
		return nil
	}
	hasCut := func(m *Machine) bool {
		return m.Threads == nil && slices.ContainsFunc(m.States, func(state State) bool { return state.Cut })
	}
	if slices.ContainsFunc(p.machines, hasCut) || p.hasSignals() || p.selfMessage() != nil {
		return nil
	}
	return &sets{part: &part{group: p.group, interactions: p.interactions}, options: options, wide: p.hasThreads()}
}

// renew puts the spaces that are kept under the budget of a new question, and drops those that an old one has stopped.
func (s *sets) renew(budget lts.Budget) {
	usable := func(y *systemSpace) bool {
		if y != nil {
			y.Watch(budget.Check)
		}
		return y == nil || y.Err() == nil
	}
	if !usable(s.buffered) {
		s.buffered = nil
	}
	sound := usable(s.direct)
	for _, c := range s.checkers {
		sound = usable(c.alone) && sound
		if c.blind != nil {
			c.blind.Watch(budget.Check)
		}
	}
	if !sound {
		s.direct, s.checkers = nil, nil
	}
}

// narrow is the budget within which listing is faster than sets. Long machines alone do not exceed it.
func (p *part) narrow(budget lts.Budget) lts.Budget {
	return budget.AtMost(p.limits.narrowStates + p.limits.narrowPerStep*len(p.steps)*(1+p.width()/wordsPerState))
}

// multiplyOut replaces the machines that have threads by their products.
func (p *part) multiplyOut(budget lts.Budget) error {
	if !p.hasThreads() || p.tooLarge != nil {
		return p.tooLarge
	}
	machines, err := wholeMachines(budget, p.machines)
	if errors.Is(err, lts.ErrLimit) {
		p.tooLarge = err
	}
	if err != nil {
		return err
	}
	g, err := compileWithin(budget, machines, numbering(p.interactions))
	if err != nil {
		return err
	}
	g.limits = p.limits
	p.group = g
	return nil
}

func (p *part) decideSafety(budget lts.Budget, options Options) *Safety {
	if p.sets == nil {
		return p.search(budget, options)
	}
	if !p.sets.wide {
		listed := p.search(p.narrow(budget), options)
		switch {
		case listed.Verdict == Bounded:
			return p.search(budget, options) // with all the room for higher bounds
		case p.graph != nil:
			return listed
		}
		p.sets.wide = true
	}
	safety, err := p.sets.decideSafety(budget)
	switch {
	case err == nil:
		return safety
	case safety == nil:
		return p.search(budget, options)
	}
	return p.improve(budget, options, safety)
}

// improve gives the listed search a short try where the sets have a verdict already.
func (p *part) improve(budget lts.Budget, options Options, known *Safety) *Safety {
	states := p.limits.cheapStates
	if known.Verdict == Bounded {
		states = p.limits.proofStates
	}
	listed := p.search(budget.AtMost(states), options)
	p.tooLarge = nil // the whole budget may yet suffice
	isBetter := listed.Verdict == Safe || listed.Verdict == Unsafe && p.graph != nil
	if isBetter || known.Verdict == Bounded && listed.Verdict != Unknown {
		return listed
	}
	p.graph = nil
	return known
}

// isWide tells whether the synchronous runs are to be explored as sets.
func (p *part) isWide(budget lts.Budget) bool {
	if p.sets == nil {
		return false
	}
	if !p.sets.wide {
		p.sets.wide = errors.Is(p.synchronise(p.narrow(budget)), lts.ErrLimit)
	}
	return p.sets.wide
}

func (p *part) violations(budget lts.Budget, how scrutiny) ([]Violation, error) {
	if !p.isWide(budget) {
		return p.listedViolations(budget, how)
	}
	found, err := p.sets.violations(budget, how)
	if !errors.Is(err, lts.ErrLimit) {
		return found, err
	}
	if len(found) > 0 {
		budget = budget.AtMost(p.limits.cheapStates) // the answer is known, and only more witnesses are at stake
	}
	listed, err := p.listedViolations(budget, how)
	if err != nil {
		return found, err
	}
	return listed, nil
}

// prepareListing makes the search that the sets have spared, since the listed conversation rests on it.
func (p *part) prepareListing(budget lts.Budget, options Options) error {
	if err := p.multiplyOut(budget); err != nil {
		return err
	}
	if p.graph == nil {
		p.search(budget, options)
	}
	return nil
}

func (p *part) synchrony(
	budget lts.Budget, options Options, trim trimming,
) (enough bool, exchanged []lts.Label, err error) {
	if p.isWide(budget) {
		if enough, exchanged, err = p.sets.synchrony(budget, trim); !errors.Is(err, lts.ErrLimit) {
			return enough, exchanged, err
		}
		if err := p.prepareListing(budget, options); err != nil {
			return false, nil, err
		}
	}
	return p.listedSynchrony(budget, options.Channels, trim)
}

// converse returns the group's runs, and notes in c what kind of runs they are.
func (p *part) converse(budget lts.Budget, options Options, trim trimming, c *Conversation) (*lts.Nested, error) {
	if p.safety.Verdict == Unknown {
		return nil, p.safety.Limit
	}
	if p.isWide(budget) {
		runs, crossing, err := p.sets.runs(budget, trim)
		if !errors.Is(err, lts.ErrLimit) {
			c.Crossing = c.Crossing || crossing
			return runs, err
		}
		if err := p.prepareListing(budget, options); err != nil {
			return nil, err
		}
	}
	runs, err := p.listedRuns(budget, options, trim, c)
	return lts.Flat(runs), err
}
