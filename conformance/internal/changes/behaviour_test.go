package changes

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// transitionOf reads "!a", "?a", "-" for a silent step, and "*" for one that need not happen.
func transitionOf(word string) cfsm.Transition {
	t := cfsm.Transition{Kind: map[byte]cfsm.Kind{'!': cfsm.Send, '?': cfsm.Receive}[word[0]], Peer: "B"}
	t.Label = cfsm.Label(word[1:])
	if word == "*" {
		t.Occasion = cfsm.Uncaused
	}
	return t
}

// machineOf reads steps such as "0 !a 1, 1 - 9". State 9 may rest.
func machineOf(text string) *cfsm.Machine {
	m := &cfsm.Machine{Role: "A", States: make([]cfsm.State, 10)}
	m.States[9].Rest = true
	for step := range strings.SplitSeq(text, ", ") {
		words := strings.Fields(step)
		from, _ := strconv.Atoi(words[0])
		t := transitionOf(words[1])
		t.To, _ = strconv.Atoi(words[2])
		m.States[from].Out = append(m.States[from].Out, t)
	}
	return m
}

func TestWhatTellsTwoPoolsApart(t *testing.T) {
	for _, c := range [][3]string{
		{"0 !a 9", "0 - 1, 1 - 0, 1 - 2, 2 !a 3, 3 - 9", ""},
		{"0 !a 9, 0 !b 9", "0 - 1, 0 - 2, 1 !a 9, 2 !b 9", ""},
		{"0 !a 1, 1 !b 9, 1 !c 9", "0 !a 1, 0 !a 2, 1 !b 9, 2 !c 9", ""},
		{"0 ?a 9", "0 ?a 9, 0 - 1, 1 - 0", ""},
		{"0 !a 9", "0 !a 9, 0 !b 9", `new can send "b" to B at its start`},
		{"0 ?a 9, 0 ?b 9", "0 - 1, 0 - 2, 1 ?a 9, 2 ?b 9",
			`new can commit itself at its start to waiting for "a", and so miss "b"`},
		{"0 !a 1, 1 ?b 9", "0 !a 1, 1 ?b 9, 1 - 9", `new can end after "a" without waiting for "b"`},
		{"0 ?a 9, 0 - 9", "0 ?a 9, 0 * 9", `new can depend at its start on getting "a"`},
		{"0 !a 9", "0 !a 1, 1 - 9, 1 - 2", `new can get stuck after "a"`},
		{"0 !a 1, 1 - 1, 0 !a 9", "0 !a 9", `old can go round a loop for ever after "a"`},
	} {
		table := newActions()
		var both [2]*behaviour
		for side := range both {
			var err error
			both[side], err = behaviourOf(lts.Budget{}, machineOf(c[side]), table)
			require.NoError(t, err)
		}
		d, err := depart(lts.Budget{}, both)
		require.NoError(t, err)
		found := ""
		if d != nil {
			found = d.side.String() + " " + table.ability(d)
		}
		assert.Equal(t, c[2], found, c)
	}
}

// threadsOf has a thread for each text, which makes its steps in a row.
func threadsOf(texts ...string) *cfsm.Machine {
	threads := &cfsm.Threads{}
	for thread, text := range texts {
		words := strings.Fields(text)
		states := make([]cfsm.ThreadState, len(words)+1)
		states[len(words)].Rest = true
		threads.States = append(threads.States, states)
		for i, word := range slices.Backward(words) {
			step := lts.Step{Component: thread, From: i, To: i + 1}
			threads.Moves = append(threads.Moves,
				cfsm.JointMove{Transition: transitionOf(word), Steps: []lts.Step{step}})
		}
	}
	return threads.Machine("A")
}

func TestThreadsAreTheSameOnlyUpToTheirNumbersAndInnerSteps(t *testing.T) {
	same := func(texts ...string) bool {
		machines := [2]*cfsm.Machine{threadsOf("!a ?b", "!c ?d"), threadsOf(texts...)}
		return sameThreads(lts.Budget{}, machines, newActions())
	}
	assert.True(t, same("!c ?d", "!a ?b"))
	assert.True(t, same("- !a - - ?b", "!c ?d -"))
	assert.False(t, same("!a * ?b", "!c ?d"))
	assert.False(t, same("!a ?d", "!c ?b"))
	assert.False(t, same("?b !a", "!c ?d"))
	assert.False(t, same("!a ?b !c ?d"))
}
