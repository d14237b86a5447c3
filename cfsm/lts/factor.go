package lts

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/modular"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
)

// Factor returns a Nested with exactly the runs of the network, in which concurrent labels lie in different branches
// of a block. What does not factor stays a flat automaton, and is [ErrLimit] if that is too large. The result has no
// state if trimming leaves no run.
//
// Moves that have one label but different acting components may end up in different branches, which then share it.
func (n *Network) Factor(budget Budget) (*Nested, error) {
	fine, letters := n.lettered()
	determinised, err := fine.determinised(budget)
	if err != nil {
		return nil, err
	}
	f := &factoring{budget: budget, space: network.Explore(determinised, budget.Check), letters: letters}
	nested, err := f.factor()
	if err != nil || nested.Len() == 0 {
		return nested, err
	}
	if nested, err = nested.Inline(budget, 0); err != nil {
		return nil, err
	}
	return nested.Rename(budget, func(l Label) Label { return letters[l].label })
}

// letter is a label as one component performs it.
type letter struct {
	label Label
	actor int
}

func compareLetters(x, y letter) int { return cmp.Or(cmp.Compare(x.label, y.label), x.actor-y.actor) }

// lettered returns a copy whose labels are indices of letters, which are in order.
func (n *Network) lettered() (*Network, []letter) {
	letterOf := func(m Move) letter {
		if len(m.Steps) == 0 {
			return letter{m.Label, -1}
		}
		return letter{m.Label, m.Steps[0].Component}
	}
	var letters []letter
	for _, m := range n.Moves {
		if m.Label != Tau {
			letters = append(letters, letterOf(m))
		}
	}
	slices.SortFunc(letters, compareLetters)
	letters = slices.Compact(letters)
	fine := &Network{Final: n.Final, Moves: slices.Clone(n.Moves), Trim: n.Trim}
	for i, m := range n.Moves {
		if index, found := slices.BinarySearchFunc(letters, letterOf(m), compareLetters); found {
			fine.Moves[i].Label = Label(index)
		}
	}
	return fine, letters
}

const (
	// spareStates is how many states a guess may have beyond those of the components. A part that is larger than that
	// and does not factor would make an unreadable diagram.
	spareStates = 4 * quickStates
	// maxLetters keeps the table of concurrent letters within 64 MB.
	maxLetters = 8192
)

// factoring makes guesses, from the most compact to the flattest, until one has the runs of the network.
type factoring struct {
	budget     Budget
	space      *network.Space // over letters
	letters    []letter
	concurrent [][]bool // by letters; nil if no two are
}

func (f *factoring) factor() (*Nested, error) {
	if len(f.letters) > maxLetters {
		return f.learner(f.space).whole(nil)
	}
	f.findConcurrent()
	coarse := f.coarseLetters()
	l := f.learner(f.space.Relabel(func(letter int) int { return coarse[letter] }))
	if f.concurrent == nil {
		return l.whole(nil)
	}
	root, err := l.decompose(f.concurrent, coarse)
	if err != nil {
		return nil, err
	}
	if l.linear = f.space.Network().Linear(); l.linear {
		if guess, _, err := l.try(root); guess != nil || err != nil {
			return guess, err
		}
		l.linear = false
	}
	guess, _, err := l.try(root)
	if guess != nil || err != nil {
		return guess, err
	}
	if guess, err = f.tryEveryLetter(coarse); guess != nil || err != nil {
		return guess, err
	}
	l.careful = true
	for {
		guess, difference, err := l.try(root)
		if guess != nil || err != nil {
			return guess, err
		}
		if difference == nil || !l.blame(root, difference) {
			return l.whole(nil)
		}
	}
}

func (f *factoring) learner(space *network.Space) *learner {
	states := spareStates
	for _, final := range space.Network().Final {
		states += len(final)
	}
	return &learner{budget: f.budget, Space: space, limit: states, flat: map[*modular.Module]bool{}}
}

func squareTable(size int) [][]bool {
	table := make([][]bool, size)
	for i := range table {
		table[i] = make([]bool, size)
	}
	return table
}

func (f *factoring) findConcurrent() {
	for a, b := range f.space.Concurrent() {
		if f.concurrent == nil {
			f.concurrent = squareTable(len(f.letters))
		}
		f.concurrent[a][b] = true
		f.concurrent[b][a] = true
	}
}

// coarseLetters maps the letters of each label to the first of them, unless two of them are concurrent.
func (f *factoring) coarseLetters() []int {
	coarse := make([]int, len(f.letters))
	for first, past := 0, 0; first < len(f.letters); first = past {
		apart := false
		for ; past < len(f.letters) && f.letters[past].label == f.letters[first].label; past++ {
			apart = apart || f.concurrent != nil && slices.Contains(f.concurrent[past][first:past], true)
		}
		for i := first; i < past; i++ {
			coarse[i] = first
			if apart {
				coarse[i] = i
			}
		}
	}
	return coarse
}

// tryEveryLetter keeps all letters apart, as a ; (a || b) needs.
func (f *factoring) tryEveryLetter(coarse []int) (*Nested, error) {
	same := make([]int, len(coarse))
	for i := range same {
		same[i] = i
	}
	if slices.Equal(same, coarse) {
		return nil, nil
	}
	l := f.learner(f.space)
	root, err := l.decompose(f.concurrent, same)
	if err != nil {
		return nil, err
	}
	guess, _, err := l.try(root)
	return guess, err
}

// decompose returns the tree of the learner's labels that occur in some run. labelOf maps letters to those labels.
func (l *learner) decompose(concurrent [][]bool, labelOf []int) (*modular.Module, error) {
	l.concurrent = squareTable(len(labelOf))
	for a, row := range concurrent {
		for b, is := range row {
			l.concurrent[labelOf[a]][labelOf[b]] = l.concurrent[labelOf[a]][labelOf[b]] || is
		}
	}
	root := modular.Decompose(l.concurrent, l.Next(l.Kept, l.Labels()), func() bool { return l.budget.Check(0) != nil })
	return root, cmp.Or(l.Err(), l.budget.Check(0))
}

// explored is a network that is already determinised.
type explored network.Network

func (e explored) side(Budget, bool) (network.Network, error) { return network.Network(e), nil }

// try returns a guess that has proved right, or a difference, or neither if the guess is too large or undecided.
func (l *learner) try(root *modular.Module) (*Nested, *Difference, error) {
	guess, err := l.whole(root)
	var difference *Difference
	if err == nil {
		difference, err = compareNetworks(l.budget, explored(l.Network()), guess, Equal)
	}
	switch {
	case errors.Is(err, ErrLimit):
		return nil, nil, l.Err()
	case err != nil || difference != nil:
		return nil, difference, err
	}
	return guess, nil, nil
}

// blame gives up the innermost block round the last label of a difference that lies in one. It tells whether one does.
func (l *learner) blame(root *modular.Module, difference *Difference) bool {
	for _, label := range slices.Backward(append(difference.Run, difference.Next)) {
		var innermost *modular.Module
		holds := func(m *modular.Module) bool { return slices.Contains(m.Members, int(label)) }
		for m := root; holds(m) && m.Kind != modular.Leaf && !l.flat[m]; {
			if m.Kind != modular.Edgeless {
				innermost = m
			}
			m = m.Children[slices.IndexFunc(m.Children, holds)]
		}
		if innermost != nil {
			l.flat[innermost] = true
			return true
		}
	}
	return false
}
