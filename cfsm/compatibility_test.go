package cfsm

import (
	"slices"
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

func objections(t *testing.T, s *System) (conditions []Condition) {
	t.Helper()
	violations, err := analysed(t, s, Options{Channels: Mailbox}).Objections(t.Context())
	require.NoError(t, err)
	for _, v := range violations {
		conditions = append(conditions, v.Condition)
	}
	return conditions
}

func TestOnlyAGuessIsABlindChoiceToMendInASafeSystem(t *testing.T) {
	for name, test := range map[string]struct {
		machines []string
		guess    bool
	}{
		"a gateway picks the first message": {
			[]string{"0 gateway 1  0 gateway 2  1 B?x 3  3 B?y 5  2 B?y 4  4 B?x 5", "0 A!x 1  1 A!y 2"}, true,
		},
		"a repeat beside a branch that waits": {
			[]string{"0 gateway 1  1 B!x 0  0 gateway 2  2 C?y 5  0 C?y 3  1 C?y 4  3 gateway 4  4 B!x 3  3 gateway 5",
				"0 A?x 0", "0 A!y 1"}, false,
		},
		"it stops listening": {[]string{"0 B?x 1  0 - 1", "0 - 1"}, false},
		"a handler waits for another reply": {
			[]string{"0 - 1  0 handler 2  1 B?x 3  3 B?y 5  2 B?y 4  4 B?x 5", "0 A!x 1  1 A!y 2"}, false,
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := drawn(t, test.machines...)
			s.Machines[1].States[0].Rest = s.Machines[1].States[0].Out[0].Kind == Receive // it serves requests
			a := analysed(t, s, Options{Channels: Mailbox})
			require.Equal(t, Safe, a.Safety(t.Context()).Verdict)
			assert.Contains(t, broken(t, a), BlindChoice, "the theorem's condition stays strict")
			assert.Equal(t, test.guess, slices.Contains(objections(t, s), BlindChoice))
		})
	}
}

func TestToStopListeningIsABlindChoiceInAnUnsafeSystem(t *testing.T) {
	assert.Contains(t, objections(t, drawn(t, "0 B?x 1  0 - 1", "0 A!x 1")), BlindChoice)
}

func TestSignalsCountInTheConditions(t *testing.T) {
	assert.Empty(t, objections(t, drawn(t, "0 ^closed 1  0 B!x 1", "0 *closed 1  0 A?x 1")))
	assert.Contains(t, objections(t, drawn(t, "0 B?x 1  1 ^s 2", "0 *s 1  1 A!x 2")), MultipartyCompatibility)
}
