package cfsm

import (
	"fmt"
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
