package lts

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// random returns an automaton over Tau and two labels from first on.
func random(r *rand.Rand, first Label) *Automaton {
	a := &Automaton{}
	for range 1 + r.IntN(5) {
		a.AddState(r.IntN(3) == 0)
	}
	for range r.IntN(3 * a.Len()) {
		label := first + Label(r.IntN(2))
		if r.IntN(5) == 0 {
			label = Tau
		}
		a.AddEdge(r.IntN(a.Len()), label, r.IntN(a.Len()))
	}
	return a
}

// words is the naive meaning: each run up to a length, and whether it can be complete.
func words(a *Automaton, length int) map[string]bool { return wordsFrom(a, 0, length) }

func wordsFrom(a *Automaton, start, length int) map[string]bool {
	found := map[string]bool{}
	seen := map[string]bool{}
	var walk func(state int, word string)
	walk = func(state int, word string) {
		key := fmt.Sprint(state, " ", word)
		if seen[key] || len(word) > length {
			return
		}
		seen[key] = true
		found[word] = found[word] || a.Final[state]
		for _, e := range a.Edges[state] {
			if e.Label == Tau {
				walk(e.To, word)
			} else {
				walk(e.To, word+string(rune('a'+e.Label)))
			}
		}
	}
	walk(start, "")
	return found
}

func minimal(t *testing.T, a *Automaton) *Automaton {
	t.Helper()
	m, err := a.Minimal(Budget{})
	require.NoError(t, err)
	return m
}

// product is the naive interleaving.
func product(a, b *Automaton) *Automaton {
	p := &Automaton{}
	for s := range a.Len() * b.Len() {
		x, y := s/b.Len(), s%b.Len()
		p.AddState(a.Final[x] && b.Final[y])
		for _, e := range a.Edges[x] {
			p.AddEdge(s, e.Label, e.To*b.Len()+y)
		}
		for _, e := range b.Edges[y] {
			p.AddEdge(s, e.Label, x*b.Len()+e.To)
		}
	}
	return p
}

// line has one complete run.
func line(labels ...Label) *Automaton {
	a := &Automaton{}
	for i, label := range labels {
		a.AddEdge(a.AddState(false), label, i+1)
	}
	a.AddState(true)
	return a
}
