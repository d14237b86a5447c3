package changes

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// judgedBy is a comparison whose mixes have been judged already. A mix is a set of parties, as bits.
func judgedBy(count int, works func(mix int) bool) *comparison {
	c := &comparison{alignment: &alignment{}, judged: map[stage]Mix{}}
	for i := range count {
		c.parties = append(c.parties, &party{index: i, role: cfsm.Role(fmt.Sprint(i))})
	}
	c.changed = c.parties
	for mix := range 1 << count {
		members := slices.DeleteFunc(slices.Clone(c.parties), func(p *party) bool { return mix>>p.index&1 == 0 })
		c.judged[c.all(Old).upgrading(members...)] = Mix{Works: outcome.Whether(works(mix))}
	}
	return c
}

func hasOrder(count, from int, works []bool) bool {
	for i := range count {
		if next := from | 1<<i; next != from && works[next] && hasOrder(count, next, works) {
			return true
		}
	}
	return from == 1<<count-1
}

func TestAnOrderIsFoundIfThereIsOneAndEachOfItsMixesWorks(t *testing.T) {
	answers := map[outcome.Answer]int{}
	later := 0
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		count := 1 + random.IntN(5)
		works := make([]bool, 1<<count)
		for mix := range works {
			works[mix] = mix == 0 || mix == len(works)-1 || random.IntN(10) < 4+int(seed%6)
		}
		c := judgedBy(count, func(mix int) bool { return works[mix] })
		require.NoError(t, c.plan(false))

		answers[c.OneAtATime]++
		require.Equal(t, outcome.Whether(hasOrder(count, 0, works)), c.OneAtATime, seed)
		assert.Equal(t, c.OneAtATime == outcome.Yes, len(c.Order) == count, seed)
		mix := 0
		for _, group := range c.Order {
			for _, role := range group {
				mix |= 1 << (role[0] - '0')
			}
			assert.True(t, works[mix], seed)
		}
		assert.Equal(t, len(works)-1, mix, seed)
		allGoFirst := !slices.ContainsFunc(c.First, func(m Mix) bool { return m.Works != outcome.Yes })
		assert.Equal(t, !slices.Contains(works, false), c.AnyOrder, seed)
		if assert.Equal(t, allGoFirst && !c.AnyOrder, c.Later != nil, seed) && c.Later != nil {
			later++
		}
	}
	assert.Greater(t, min(answers[outcome.Yes], answers[outcome.No], later), 20)
}

func TestAPairThatMustGoTogetherIsFoundAmongMany(t *testing.T) {
	c := judgedBy(12, func(mix int) bool { return mix&1 == mix>>1&1 })
	require.NoError(t, c.plan(false))
	assert.Equal(t, outcome.Undecided, c.OneAtATime, "the search has a limit")
	assert.Len(t, c.Order, 11)
	assert.Equal(t, []cfsm.Role{"0", "1"}, c.Order[10])
}
