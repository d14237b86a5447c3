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
	return a.violations(ctx, func(*part) choiceFinder { return (*deterministic).blindChoices })
}

// Objections is Compatibility without the blind choices that nobody needs to mend. Of a safe group it keeps only
// those by which a machine guesses which message will come, and it never keeps a decision to repeat a send.
// So a system without objections need not be safe.
func (a *Analysis) Objections(ctx context.Context) ([]Violation, error) {
	return a.violations(ctx, func(p *part) choiceFinder {
		if p.checkSafety(a.budget(ctx), a.options).Verdict == Safe {
			return (*deterministic).guesses
		}
		return (*deterministic).suspectChoices
	})
}

// choiceFinder lists the blind choices of a machine that are to be reported.
type choiceFinder func(*deterministic) []blindChoice

func (a *Analysis) violations(ctx context.Context, finderFor func(*part) choiceFinder) ([]Violation, error) {
	var all []Violation
	for _, p := range a.parts {
		conditions, err := p.checkCompatibility(a.budget(ctx))
		if err != nil {
			return all, err
		}
		if own := conditions.selfMessage; own != nil {
			all = append(all, Violation{
				Condition:   MultipartyCompatibility,
				Machine:     p.machines[own.machine],
				Transitions: []*Transition{own.source},
			})
		}
		find := finderFor(p)
		for _, c := range conditions.checkers {
			all = slices.Concat(all, c.blindViolations(find(c.deterministic)), c.found)
		}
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
	graph     *synchronous
	paths     lts.Paths    // of graph
	into      [][]lts.Edge // graph reversed
	nearCut   []bool       // by state of graph
	optionsAt [][]option   // by local state
	found     []Violation
	seen      map[witness]bool
	count     map[Condition]int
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
		c := &checker{
			deterministic: d,
			graph:         p.synchronous,
			paths:         paths,
			into:          into,
			nearCut:       nearCut,
			seen:          map[witness]bool{},
			count:         map[Condition]int{},
		}
		if err := c.checkAll(budget); err != nil {
			return nil, err
		}
		all.checkers = append(all.checkers, c)
	}
	p.conditions = all
	return all, nil
}

func (c *checker) checkAll(budget lts.Budget) error {
	for local := range c.Edges {
		c.optionsAt = append(c.optionsAt, c.options(local))
	}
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
	key := witness{condition: condition}
	copy(key.labels[:], labels)
	if c.seen[key] || c.count[condition] == maxViolations {
		return nil
	}
	c.seen[key] = true
	c.count[condition]++
	v := Violation{Condition: condition, Machine: c.part.machines[c.index]}
	for _, label := range labels {
		v.Transitions = append(v.Transitions, c.transition(local, label))
	}
	if state == anyState {
		if at := slices.IndexFunc(c.paths.Order, func(s int) bool { return c.localAt(s) == local }); at >= 0 {
			state = c.paths.Order[at]
		}
	}
	if state != anyState {
		v.Run = c.part.synchronousRun(c.paths.To(state))
	}
	c.found = append(c.found, v)
	return &c.found[len(c.found)-1]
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
	for local, options := range c.optionsAt {
		for _, send := range options {
			if kind := c.action(send.Label).kind; kind == Receive || kind == Catch {
				continue
			}
			for _, receive := range options {
				if c.action(receive.Label).awaits() && c.exclude(send, receive) {
					c.report(MixedParallel, anyState, local, send.Label, receive.Label)
				}
			}
		}
	}
}
