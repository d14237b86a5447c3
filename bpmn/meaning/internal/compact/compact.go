// Package compact finds the way of writing some runs whose net has the fewest tasks.
//
// Synthesis from a flat automaton repeats tasks where branches are optional, overlap, or have a message in common.
// Two things help. Factoring finds inclusive and ordered blocks. Refining gives each step that sends a message a label
// of its own, so that "a; ack" beside "b; ack" is a product, and gives one to the joins that end the rounds of a
// loop. Every candidate has exactly the runs, and one is taken only
// if it has fewer tasks than the runs as they came.
package compact

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Form is a way of writing runs, with its net.
type Form struct {
	Runs *lts.Nested
	// Coarse, unless nil, says that Runs is refined, and gives the original label for each of its labels. That
	// is [lts.Tau] for a label that stands for no message.
	Coarse []lts.Label
	// Net has the original labels.
	Net *petri.Net
}

// Refiner returns the runs with labels that tell steps apart, as a form without a net, or nil if it cannot.
// Its result is a guess, which is checked.
type Refiner func(lts.Budget) (*Form, error)

const (
	// maxStates keeps the search for a better form within a second or so.
	maxStates = 50_000
	// edgesPerLabel marks an automaton as a large product. Regions are slow on those that they cannot solve.
	edgesPerLabel = 64
)

// Best returns the form with the fewest tasks.
func Best(budget lts.Budget, runs *lts.Nested, refiners ...Refiner) (*Form, error) {
	s := &search{budget: budget, effort: budget.AtMost(maxStates), runs: runs, least: len(runs.Labels())}
	given := &Form{Runs: runs}
	var factored *Form
	if edges(runs) > edgesPerLabel*s.least {
		// Only a shaped block may go first, since synthesis finds the others by itself.
		if factored = s.factored(given); factored != nil && isShaped(factored.Runs) && s.try(factored) {
			return s.best, nil
		}
	}
	err := given.synthesise(budget)
	if err == nil && len(runs.Blocks) > 0 && given.stopsShort() {
		if given.Runs, err = flat(budget, runs); err == nil {
			given.Net, err = petri.Synthesise(budget, given.Runs)
		}
	}
	switch {
	case err == nil && (s.best == nil || given.tasks() <= s.best.tasks()):
		s.best = given
	case err != nil && !errors.Is(err, lts.ErrLimit):
		return nil, err
	}
	if s.best != nil && (s.best.tasks() <= s.least || !isConcurrent(runs)) {
		return s.best, nil
	}
	if factored == nil {
		factored = s.factored(given)
	}
	s.try(factored)
	for _, refine := range refiners {
		if s.best == nil || s.best.tasks() > s.least {
			s.tryRefined(refine)
		}
	}
	if s.best == nil {
		return nil, err
	}
	return s.best, budget.Check(0)
}

// search keeps the best form so far. A candidate that meets a limit is dropped.
type search struct {
	budget, effort lts.Budget
	runs           *lts.Nested
	// least is the number of messages, which no form can beat.
	least int
	best  *Form
}

// try keeps a candidate if it is better, and tells whether none can be better still.
func (s *search) try(candidate *Form) (unbeatable bool) {
	if candidate == nil || candidate.synthesise(s.effort) != nil || candidate.stopsShort() {
		return false
	}
	if s.best == nil || candidate.tasks() < s.best.tasks() {
		s.best = candidate
	}
	return s.best.tasks() <= s.least
}

func (s *search) tryRefined(refine Refiner) {
	refined, err := refine(s.effort)
	if err != nil || refined == nil || refined.Runs.Len() == 0 {
		return
	}
	labels := refined.Runs.Labels()
	steps := len(collect.Filter(labels, func(l lts.Label) bool { return refined.Original(l) != lts.Tau }))
	if len(labels) <= s.least || s.best != nil && s.best.tasks() <= steps {
		return
	}
	coarse, err := refined.Runs.Rename(s.effort, refined.Original)
	if err != nil {
		return
	}
	if difference, err := lts.Compare(s.effort, coarse, s.runs, lts.Equal); err != nil || difference != nil {
		return
	}
	s.try(s.factored(refined))
	if s.best == nil || s.best.tasks() > steps {
		s.try(refined)
	}
}

// factored returns nil unless factoring finds a block.
func (s *search) factored(f *Form) *Form {
	runs, err := f.Runs.Network().Factor(s.effort)
	if err != nil || len(runs.Blocks) == 0 {
		return nil
	}
	return &Form{Runs: runs, Coarse: f.Coarse}
}

// Original is the label that a label of Runs stands for.
func (f *Form) Original(label lts.Label) lts.Label {
	if f.Coarse == nil || label == lts.Tau {
		return label
	}
	return f.Coarse[label]
}

// Table returns the message for each label of Runs, given that for each original label.
func (f *Form) Table(interactions []cfsm.Interaction) []cfsm.Interaction {
	if f.Coarse == nil {
		return interactions
	}
	table := make([]cfsm.Interaction, len(f.Coarse))
	for i, original := range f.Coarse {
		if original != lts.Tau {
			table[i] = interactions[original]
		}
	}
	return table
}

func (f *Form) synthesise(budget lts.Budget) (err error) {
	if f.Net != nil {
		return nil
	}
	if f.Net, err = petri.Synthesise(budget, f.Runs); err != nil {
		return err
	}
	for i, t := range f.Net.Transitions {
		f.Net.Transitions[i].Label = f.Original(t.Label)
	}
	return nil
}

// stopsShort tells whether a token can be left on a place for good. A branch does so if it stops without ending, while
// another goes on for ever. No diagram may show that.
func (f *Form) stopsShort() bool {
	_, consumers := f.Net.Arcs()
	return slices.ContainsFunc(consumers, func(transitions []int) bool { return len(transitions) == 0 })
}

func flat(budget lts.Budget, runs *lts.Nested) (*lts.Nested, error) {
	a, err := runs.Flatten(budget)
	return lts.Flat(a), err
}

func (f *Form) tasks() (count int) {
	for _, t := range f.Net.Transitions {
		if t.Label != lts.Tau {
			count++
		}
	}
	return count
}

// anywhere tells whether the runs or any branch in them has a property.
func anywhere(runs *lts.Nested, has func(*lts.Nested) bool) bool {
	for _, branches := range runs.Blocks {
		if slices.ContainsFunc(branches, func(branch *lts.Nested) bool { return anywhere(branch, has) }) {
			return true
		}
	}
	return has(runs)
}

func edges(runs *lts.Nested) (count int) {
	for _, out := range runs.Edges {
		count += len(out)
	}
	return count
}

func isShaped(runs *lts.Nested) bool {
	return anywhere(runs, func(n *lts.Nested) bool { return len(n.Shapes) > 0 })
}

// isConcurrent tells whether some two steps can come in either order. If not, blocks are of no use.
func isConcurrent(runs *lts.Nested) bool {
	return anywhere(runs, func(n *lts.Nested) bool {
		for _, out := range n.Edges {
			for i, x := range out {
				swaps := func(y lts.Edge) bool { return n.Next(x.To, y.Label) >= 0 && n.Next(y.To, x.Label) >= 0 }
				if slices.ContainsFunc(out[:i], swaps) {
					return true
				}
			}
		}
		return false
	})
}
