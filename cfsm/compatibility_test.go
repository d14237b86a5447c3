package cfsm

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// broken lists the conditions that the system violates.
func broken(t *testing.T, a *Analysis) []Condition {
	t.Helper()
	violations, err := a.Compatibility(t.Context())
	require.NoError(t, err)
	var conditions []Condition
	for _, v := range violations {
		conditions = append(conditions, v.Condition)
	}
	return conditions
}

func TestEachConditionHasAFailingAndAMendedSystem(t *testing.T) {
	for condition, test := range map[Condition]struct{ failing, mended []string }{
		MultipartyCompatibility: {
			failing: []string{"a 1 ! x b  a 1 ! y b", "a 0 ? x b"},
			mended:  []string{"a 1 ! x b  a 1 ! y b", "a 0 ? x b  a 0 ? y b"},
		},
		MixedParallel: {
			failing: []string{"a 1 ! x b  a 1 ? y b", "a 0 ? x b  a 0 ! y b"},
			mended:  []string{"a 1 ! x b  b 1 ? y d  a 1 ? y c  c 1 ! x d", "a 0 ? x b  b 0 ! y c"},
		},
		UniqueSender: {
			failing: []string{"a 1 ? x b  b 2 ? y c  a 2 ? y d", "a 0 ! x b", "a 0 ! y b"},
			mended:  []string{"a 1 ? x b  b 2 ! go c  c 2 ? y d  a 2 ? y d", "a 0 ! x b", "a 0 ? go b  b 0 ! y c"},
		},
		Receiver: {
			failing: []string{"a 1 ! yes b  b 2 ! x c  a 1 ! no c", "a 0 ? yes b  a 0 ? no b", "a 0 ? x b"},
			mended: []string{
				"a 1 ! yes b  b 2 ! x c  a 1 ! no d  d 2 ! y c", "a 0 ? yes b  a 0 ? no b", "a 0 ? x b  a 0 ? y b",
			},
		},
		BlindChoice: {
			failing: []string{"a 1 ! x b  a 1 ! x c  b 1 ? y d  c 1 ? z d", "a 0 ? x b  b 0 ! y c  b 0 ! z c"},
			mended:  []string{"a 1 ! x b  b 1 ? y d  b 1 ? z d", "a 0 ? x b  b 0 ! y c  b 0 ! z c"},
		},
	} {
		t.Run(string(condition), func(t *testing.T) {
			assert.Contains(t, broken(t, analysed(t, system(t, test.failing...), Options{})), condition)
			assert.Empty(t, broken(t, analysed(t, system(t, test.mended...), Options{})))
		})
	}
}

func TestBasicSaysWhatAMachineLacks(t *testing.T) {
	basic := func(machine string) error { return system(t, machine, "a 0 ? x b", "a 0 ? x b").Machines[0].Basic() }
	require.NoError(t, basic("a 1 ! x b  a 1 ! y c"))
	require.ErrorContains(t, basic("a 1 ! x b  a 1 ? y c"), "both send and receive")
	require.ErrorContains(t, basic("a 1 ! x b  a 2 ! y c"), "talk to both")
	require.ErrorContains(t, basic("a 1 ! x b  a 1 ! x c"), "two transitions")
}
