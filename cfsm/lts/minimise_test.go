package lts

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMinimalKeepsTheRunsAndHasNoTwinStates(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		a := random(r, 0)
		m := minimal(t, a)
		require.Equal(t, words(a, 7), words(m, 7), a)
		futures := map[string]bool{}
		for s := range m.Len() {
			futures[fmt.Sprint(wordsFrom(m, s, m.Len()))] = true
		}
		require.Len(t, futures, m.Len(), a)
	}
}

func TestDeterminisingKeepsToItsBudget(t *testing.T) {
	a := line(0, Tau, 1, 2)
	_, err := a.Minimal(Budget{}.AtMost(2))
	require.ErrorIs(t, err, ErrLimit)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = a.Minimal(NewBudget(ctx, 0))
	require.ErrorIs(t, err, context.Canceled)
}
