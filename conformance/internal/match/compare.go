package match

import (
	"math"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Relation is what a collaboration owes its choreography.
type Relation string

// The relations.
const (
	// Equal asks for the same runs.
	Equal Relation = "equal"
	// Subset lets the collaboration leave out alternatives.
	Subset Relation = "subset"
	// Bisimilar also asks that choices are made at the same points.
	Bisimilar Relation = "bisimilar"
)

// Relations lists the relations.
func Relations() []Relation { return []Relation{Equal, Subset, Bisimilar} }

// Comparison is two sets of runs with common labels.
type Comparison struct {
	*Alphabet
	Runs [2]*lts.Nested
	// Only holds, for each side, a run that the other lacks. It is nil if there is none, or if the relation allows it.
	Only [2]*lts.Difference
}

// Compare compares runs, whose labels index each side's messages.
func (a *Alphabet) Compare(budget lts.Budget, actual, agreed *lts.Nested, relation Relation) (*Comparison, error) {
	runs, err := a.relabel(budget, [2]*lts.Nested{actual, agreed})
	if err != nil {
		return nil, err
	}
	c := &Comparison{Alphabet: a, Runs: runs}
	c.Only[Actual], err = lts.Compare(budget, runs[Actual], runs[Agreed], lts.Included)
	if err != nil {
		return nil, err
	}
	// Leaving out some alternatives is a subset; having no run at all is not.
	if relation != Subset || actual.Len() == 0 {
		c.Only[Agreed], err = lts.Compare(budget, runs[Agreed], runs[Actual], lts.Included)
	}
	return c, err
}

// Agrees tells whether no run tells the sides apart.
func (c *Comparison) Agrees() bool { return c.Only[Actual] == nil && c.Only[Agreed] == nil }

// Agreement is the length of the shortest run that tells the sides apart, or the largest int if none does.
func (c *Comparison) Agreement() int {
	shortest := math.MaxInt
	for _, difference := range c.Only {
		if difference != nil {
			shortest = min(shortest, len(difference.Run))
		}
	}
	return shortest
}

// Better tells whether the sides agree for longer than in another comparison, which may be nil.
func (c *Comparison) Better(other *Comparison) bool {
	return other == nil || c.Agreement() > other.Agreement()
}
