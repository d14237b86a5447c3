package cfsm

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Condition is one of the conditions of session compatibility.
type Condition string

const (
	// BlindChoice is broken by a machine that no deterministic machine behaves like.
	BlindChoice Condition = "blind-choice"
	// MultipartyCompatibility asks that, after every synchronous run, each send on offer can be received after
	// exchanges among the others, and that a machine which can only receive and may not rest gets some message.
	MultipartyCompatibility Condition = "multiparty-compatibility"
	// MixedParallel asks that a send and a receive of one state commute.
	MixedParallel Condition = "mixed-parallel"
	// UniqueSender asks that two receives which do not commute cannot race.
	UniqueSender Condition = "unique-sender"
	// Receiver asks that whoever depends on a choice is told of it, on every branch, before they act on it.
	Receiver Condition = "receiver"
)

// Violation is a witness against a condition.
type Violation struct {
	Condition Condition
	Machine   *Machine
	// Transitions are the machine's steps that the condition is about: the unmatched send or the awaited receives;
	// the two that conflict; or, for a blind choice, the option given up. A Silent one stands for stopping.
	Transitions []*Transition
	// Choice holds the steps that decide: the two alternatives for Receiver, the silent step for BlindChoice.
	Choice []Step
	// Run is a synchronous run that leads there, if there is one.
	Run []Step
}

// maxViolations is how many witnesses one machine gives against one condition.
const maxViolations = 3

// Compatibility evaluates every condition of session compatibility. They do not depend on the channels.
func (a *Analysis) Compatibility(ctx context.Context) ([]Violation, error) {
	return a.violations(ctx, func(*part) scrutiny { return everyBlindChoice })
}

// Objections is Compatibility without the blind choices that nobody needs to mend. Of a safe group it keeps only
// those by which a machine guesses which message will come, and it never keeps a decision to repeat a send.
// So a system without objections need not be safe.
func (a *Analysis) Objections(ctx context.Context) ([]Violation, error) {
	return a.violations(ctx, func(p *part) scrutiny {
		if p.checkSafety(a.budget(ctx), a.options).Verdict == Safe {
			return onlyGuesses
		}
		return suspectChoices
	})
}

// scrutiny says which blind choices are reported.
type scrutiny int

const (
	everyBlindChoice scrutiny = iota
	suspectChoices
	onlyGuesses
)

func (d *deterministic) choicesUnder(how scrutiny) []blindChoice {
	switch how {
	case suspectChoices:
		return d.suspectChoices()
	case onlyGuesses:
		return d.guesses()
	default:
		return d.blindChoices()
	}
}

func (a *Analysis) violations(ctx context.Context, scrutinyOf func(*part) scrutiny) ([]Violation, error) {
	var all []Violation
	for _, p := range a.parts {
		found, err := p.violations(a.budget(ctx), scrutinyOf(p))
		all = append(all, found...)
		if err != nil {
			return all, err
		}
	}
	return all, nil
}

// listedViolations reads the violations off the synchronous graph.
func (p *part) listedViolations(budget lts.Budget, how scrutiny) (all []Violation, err error) {
	conditions, err := p.checkCompatibility(budget)
	if err != nil {
		return nil, err
	}
	if own := conditions.selfMessage; own != nil {
		all = append(all, Violation{
			Condition:   MultipartyCompatibility,
			Machine:     p.machines[own.machine],
			Transitions: []*Transition{own.source},
		})
	}
	for _, c := range conditions.checkers {
		all = slices.Concat(all, c.blindViolations(c.choicesUnder(how)), c.found)
	}
	return all, nil
}

// conditions is what has been found against the conditions in one group, apart from blind choices.
type conditions struct {
	// selfMessage, unless nil, is a step on a machine's channel to itself. Nothing else is checked then.
	selfMessage *step
	checkers    []*checker // by machine
}

// met tells whether the group meets all the conditions, as the theorem has them.
func (c *conditions) met() bool {
	breaks := func(c *checker) bool { return len(c.found) > 0 || c.choosesBlindly() }
	return c.selfMessage == nil && !slices.ContainsFunc(c.checkers, breaks)
}

// checker collects one machine's violations.
type checker struct {
	*deterministic
	graph   *synchronous
	paths   lts.Paths    // of graph
	into    [][]lts.Edge // graph reversed
	nearCut []bool       // by state of graph
	found   []Violation
	seen    map[witness]bool
	count   map[Condition]int
	// runTo finds a synchronous run to a local state, or nil.
	runTo func(local int) []Step
}

func newChecker(d *deterministic) *checker {
	return &checker{deterministic: d, seen: map[witness]bool{}, count: map[Condition]int{}}
}

// witness is what makes two violations the same one: the condition, and the first two actions that it is about.
type witness struct {
	condition Condition
	labels    [2]lts.Label
}

func (p *part) checkCompatibility(budget lts.Budget) (*conditions, error) {
	if p.conditions != nil {
		return p.conditions, nil
	}
	if own := p.selfMessage(); own != nil {
		return &conditions{selfMessage: own}, nil
	}
	if err := p.synchronise(budget); err != nil {
		return nil, err
	}
	paths := p.synchronous.ShortestPaths()
	into := p.synchronous.Reverse()
	nearCut := p.markBeforeCut()
	all := &conditions{}
	for _, d := range p.deterministic {
		if err := budget.Check(0); err != nil { // only time can run out here
			return nil, err
		}
		c := newChecker(d)
		c.graph, c.paths, c.into, c.nearCut = p.synchronous, paths, into, nearCut
		c.runTo = c.nearestRun
		if err := c.checkAll(budget); err != nil {
			return nil, err
		}
		all.checkers = append(all.checkers, c)
	}
	p.conditions = all
	return all, nil
}

func (c *checker) checkAll(budget lts.Budget) error {
	c.checkMixedParallel()
	possible := c.eventuallyPossible()
	c.checkMatching(possible)
	// A machine that is left out of a choice is also left unmatched, so most machines need no second look.
	if c.count[MultipartyCompatibility] > 0 {
		c.checkReceiver(possible)
	}
	return c.checkUniqueSender(budget)
}

// localAt is the machine's state in a state of the synchronous graph.
func (c *checker) localAt(state int) int { return c.graph.localState(state, c.index) }

// anyState stands for the nearest state of the synchronous graph that has a given local state, if there is one.
const anyState = -1

// report records and returns a violation at a local state, with a run to the given state of the synchronous graph.
// It returns nil for a repeated one, or for one too many.
func (c *checker) report(condition Condition, state, local int, labels ...lts.Label) *Violation {
	if !c.admit(condition, labels) {
		return nil
	}
	v := Violation{Condition: condition, Machine: c.part.machines[c.index]}
	for _, label := range labels {
		v.Transitions = append(v.Transitions, c.transition(local, label))
	}
	if state == anyState {
		v.Run = c.runTo(local)
	} else {
		v.Run = c.part.synchronousRun(c.paths.To(state))
	}
	c.found = append(c.found, v)
	return &c.found[len(c.found)-1]
}

// admit counts a violation, unless it is a repeated one or one too many.
func (c *checker) admit(condition Condition, labels []lts.Label) bool {
	key := witness{condition: condition}
	copy(key.labels[:], labels)
	if c.seen[key] || c.count[condition] == maxViolations {
		return false
	}
	c.seen[key] = true
	c.count[condition]++
	return true
}

func (c *checker) nearestRun(local int) []Step {
	at := slices.IndexFunc(c.paths.Order, func(s int) bool { return c.localAt(s) == local })
	if at < 0 {
		return nil
	}
	return c.part.synchronousRun(c.paths.To(c.paths.Order[at]))
}

// blindViolations reports blind choices, apart from what the checker has found.
func (c *checker) blindViolations(choices []blindChoice) []Violation {
	apart := *c
	apart.found = nil
	apart.seen = map[witness]bool{}
	apart.count = map[Condition]int{}
	for _, choice := range choices {
		v := apart.report(BlindChoice, anyState, c.minimal[choice.subset], choice.lost)
		if v == nil {
			continue
		}
		if t := c.decision(choice); t != nil {
			v.Choice = []Step{{Machine: v.Machine, Transition: t}}
		}
	}
	return apart.found
}

// checkMixedParallel treats stopping, throws and shared answers like sends: the machine does them of its own accord.
// A catch crosses with nothing, since its signal may be lost.
func (c *checker) checkMixedParallel() {
	for local, options := range c.Edges {
		for _, send := range options {
			if kind := c.action(send.Label).kind; kind == Receive || kind == Catch {
				continue
			}
			for _, receive := range options {
				if c.action(receive.Label).awaits() && !c.commute(send, receive) {
					c.report(MixedParallel, anyState, local, send.Label, receive.Label)
				}
			}
		}
	}
}
