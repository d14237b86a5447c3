package cfsm

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func standstillsOf(t *testing.T, machines ...string) *Conversation {
	t.Helper()
	c, err := analysed(t, system(t, machines...), Options{}).Standstills(t.Context(), func(s Standstill) string {
		text := fmt.Sprint(s.Repeated)
		for _, f := range s.Faults {
			text += fmt.Sprintf(" %s %s", f.Machine.Role, f.Kind)
		}
		return text
	})
	require.NoError(t, err)
	return c
}

func TestARunEndsInItsStandstill(t *testing.T) {
	c := standstillsOf(t, "a 1 ! x b  b 1 ? y c", "a 0 ? x b  b 0 ? z c  c 0 ! y d")
	assert.Equal(t, []string{"[] 0 deadlock 1 deadlock"}, c.Standstills)
	assert.Equal(t, "0 0>1\n1 3>2\n2.\n", c.Runs.String())
}

func TestCopiesThatNobodyReadsNeedNoBound(t *testing.T) {
	c := standstillsOf(t, "a 1 ! x a", "a 0 ? x b")
	assert.Equal(t, []string{"[0 -> 1 : x] 1 orphan-message"}, c.Standstills)
	assert.Equal(t, "0 0>1\n1 0>2\n2 0>2 1>3\n3.\n", c.Runs.String())
	assert.Zero(t, c.Bound)
}

func TestCopiesThatMayStillBeReadAreNotDropped(t *testing.T) {
	// Machine 1 answers each x, so no run may have more answers than x, or stop with fewer.
	c := standstillsOf(t, "a 1 ! x a  a 1 ! y b", "a 0 ? x b  b 2 ! z a  a 0 ? y c", "a 1 ? z a")
	assert.Positive(t, c.Bound)
	x, y, z := c.Runs.Next(0, 0), c.Runs.Next(0, 1), c.Runs.Next(0, 2)
	assert.Equal(t, [3]bool{true, true, false}, [3]bool{x >= 0, y >= 0, z >= 0})
	afterTwo := c.Runs.Next(c.Runs.Next(c.Runs.Next(x, 0), 1), 2) // x x y z
	assert.EqualValues(t, 2, c.Runs.Edges[afterTwo][0].Label)
	assert.Len(t, c.Runs.Edges[afterTwo], 1, "the second answer must follow")
}
