package cfsm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// format writes machines in KMC's format. Each is given by its transitions, and starts in the state named first.
func format(machines ...string) string {
	var text strings.Builder
	for _, transitions := range machines {
		fmt.Fprintf(&text, ".outputs .state graph %s .marking %s .end\n", transitions, strings.Fields(transitions)[0])
	}
	return text.String()
}

// system parses the machines that format writes. Their roles are 0, 1 and so on.
func system(t *testing.T, machines ...string) *System {
	t.Helper()
	s, err := Parse(format(machines...))
	require.NoError(t, err)
	return s
}

// twoEachWay needs buffers of two: both machines send twice before they receive, again and again.
var twoEachWay = []string{
	"a 1 ! x b  b 1 ! x c  c 1 ? y d  d 1 ? y a",
	"a 0 ! y b  b 0 ! y c  c 0 ? x d  d 0 ? x a",
}

func analysed(t *testing.T, s *System, options Options) *Analysis {
	t.Helper()
	a, err := NewAnalysis(s, options)
	require.NoError(t, err)
	return a
}

// drawn makes machines A, B and so on from lists of steps such as "0 B!x 1". A state without a step may
// rest. Beside "B!x" and "B?x" there are "^s" and "*s", which throw and catch a signal; "B=yes", a shared
// answer; and the silent "-", "timer", "error", "handler" and "gateway".
func drawn(t *testing.T, machines ...string) *System {
	t.Helper()
	s := &System{}
	for p, text := range machines {
		m := &Machine{Role: Role(rune('A' + p))}
		for words := range slices.Chunk(strings.Fields(text), 3) {
			from, err := strconv.Atoi(words[0])
			require.NoError(t, err)
			step := drawnStep(words[1])
			step.To, err = strconv.Atoi(words[2])
			require.NoError(t, err)
			for len(m.States) <= max(from, step.To) {
				m.States = append(m.States, State{Rest: true})
			}
			m.States[from] = State{Out: append(m.States[from].Out, step)}
		}
		s.Machines = append(s.Machines, m)
	}
	return s
}

func drawnStep(word string) Transition {
	if step, known := map[string]Transition{
		"-":       {},
		"timer":   {Occasion: Awaited},
		"error":   {Occasion: Uncaused},
		"handler": {Origin: &Origin{Handler: true}},
		"gateway": {Origin: &Origin{Element: ExclusiveGateway}},
	}[word]; known {
		return step
	}
	at := strings.IndexAny(word, "!?^*=")
	kind := map[byte]Kind{'!': Send, '?': Receive, '^': Throw, '*': Catch, '=': Agree}[word[at]]
	if kind == Agree {
		return Transition{Kind: kind, Peer: Role(word[:at]), Answer: word[at+1:]}
	}
	return Transition{Kind: kind, Peer: Role(word[:at]), Label: Label(word[at+1:])}
}
