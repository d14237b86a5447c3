package lts

import (
	"errors"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
)

// Runs is a *Nested or a *Network.
type Runs interface {
	// side returns the runs as the first or the second network of an inclusion.
	side(budget Budget, first bool) (network.Network, error)
}

func (n *Network) side(budget Budget, _ bool) (network.Network, error) { return n.determinised(budget) }

func (n *Nested) side(budget Budget, first bool) (network.Network, error) {
	if n.Len() == 0 {
		return n.Network().symbolic(), nil
	}
	// Determinising the components would put off the early choices, so the automata are determinised instead.
	minimal, err := n.Rename(budget, func(l Label) Label { return l })
	if err != nil {
		return network.Network{}, err
	}
	return minimal.encode(first).symbolic().Cut(), nil
}

// CompareRuns is [Compare] for networks too. It multiplies out neither side. A difference is confirmed and short, but
// need not be a shortest one. What it cannot decide is [ErrLimit].
func CompareRuns(budget Budget, a, b Runs, relation Relation) (*Difference, error) {
	first, firstIsNested := a.(*Nested)
	second, secondIsNested := b.(*Nested)
	if firstIsNested && secondIsNested {
		return Compare(budget, first, second, relation)
	}
	difference, err := compareNetworks(budget.AtMost(directStates), a, b, relation)
	if errors.Is(err, ErrLimit) {
		difference, err = compareFactors(budget, a, b, relation)
	}
	if errors.Is(err, ErrLimit) {
		return compareNetworks(budget, a, b, relation)
	}
	return difference, err
}

// directStates bounds the first try at comparing networks as they are, to about a tenth of a second. Two networks that
// each make many silent choices in turn are costly side by side, and may not simulate each other. Their factors make
// no such choices.
const directStates = 1 << 15

func compareFactors(budget Budget, a, b Runs, relation Relation) (*Difference, error) {
	first, err := factored(budget, a)
	if err != nil {
		return nil, err
	}
	second, err := factored(budget, b)
	if err != nil {
		return nil, err
	}
	return Compare(budget, first, second, relation)
}

func factored(budget Budget, runs Runs) (*Nested, error) {
	if n, isNetwork := runs.(*Network); isNetwork {
		return n.Factor(budget)
	}
	return runs.(*Nested), nil
}

// compareNetworks decides each inclusion by simulation. A difference in one of them makes up for a limit in the other.
func compareNetworks(budget Budget, a, b Runs, relation Relation) (*Difference, error) {
	difference, err := missing(budget, a, b)
	if difference != nil || relation == Included {
		return difference, err
	}
	difference, otherErr := missing(budget, b, a)
	if difference != nil {
		difference.InFirst = false
		return difference, nil
	}
	if otherErr != nil {
		return nil, otherErr
	}
	return nil, err
}

// missing looks for a run of a that b lacks.
func missing(budget Budget, a, b Runs) (*Difference, error) {
	first, err := a.side(budget, true)
	if err != nil {
		return nil, err
	}
	second, err := b.side(budget, false)
	if err != nil {
		return nil, err
	}
	gap, err := network.Missing(first, second, budget.Check)
	if errors.Is(err, network.ErrUndecided) {
		err = ErrLimit
	}
	if gap == nil {
		return nil, err
	}
	return &Difference{Run: asLabels(gap.Run), Next: Label(gap.Next), InFirst: true}, nil
}

func asLabels(numbers []int) (labels []Label) {
	for _, n := range numbers {
		labels = append(labels, Label(n))
	}
	return labels
}

// alike is a cheap sufficient test for equal runs: both are written the same, up to the numbers of states and blocks.
func alike(budget Budget, a, b *Nested) bool {
	blocks := map[string]Label{}
	first, err := a.spelling(budget, blocks)
	if err != nil {
		return false
	}
	second, err := b.spelling(budget, blocks)
	return err == nil && first == second
}

// spelling dumps the minimal automaton of n, after giving blocks that are spelled alike one label.
func (n *Nested) spelling(budget Budget, blocks map[string]Label) (string, error) {
	common := map[Label]Label{}
	for label, branches := range n.Blocks {
		key := n.Shapes[label].appendKey(nil)
		for _, branch := range branches {
			text, err := branch.spelling(budget, blocks)
			if err != nil {
				return "", err
			}
			key = append(append(key, text...), '|')
		}
		if _, known := blocks[string(key)]; !known {
			blocks[string(key)] = Open.Of(len(blocks))
		}
		common[label] = blocks[string(key)]
	}
	minimal, err := n.Relabel(func(l Label) Label {
		if l < Tau {
			return common[l]
		}
		return l
	}).Minimal(budget)
	if err != nil {
		return "", err
	}
	return minimal.String(), nil
}
