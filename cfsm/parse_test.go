package cfsm

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParseReadsNamesCommentsAndPragmas(t *testing.T) {
	s, err := Parse(`
		-- @name 0 "Online shop"
		-- @message m "Order form"
		-- @rest q0
		.outputs .state graph q0 Buyer?m q0 .marking q0 .end
		.outputs Buyer /* by name */ .state graph q0 0 ! m q1-- by number
		.marking q0 .end`)
	require.NoError(t, err)
	assert.Equal(t, []Interaction{{From: "Buyer", To: "Online shop", Label: "Order form"}}, s.Interactions())
	assert.True(t, s.Machines[0].States[0].Rest)
	assert.False(t, s.Machines[1].States[0].Rest)
}

func TestIdleMachinesAndDeadEndsSurviveTheText(t *testing.T) {
	s := &System{Machines: []*Machine{
		{Role: "Idle", States: []State{{Rest: true}}},
		{Role: "A", States: []State{{Out: []Transition{{Kind: Send, Peer: "B", Label: "graph", To: 1}}}, {}}},
		{Role: "B", States: []State{{Out: []Transition{{Kind: Receive, Peer: "A", Label: "graph"}}, Rest: true}}},
	}}
	text := s.String()
	assert.Contains(t, text, "q0 1 ! graph2 q1")
	for _, written := range []string{text, strings.ReplaceAll(text, " ", "\u00a0")} {
		again, err := Parse(written)
		require.NoError(t, err)
		assert.Equal(t, text, again.String())
		assert.Equal(t, Role("Idle"), again.Machines[0].Role)
		assert.False(t, again.Machines[1].States[1].Rest)
	}
}

func TestSyntaxErrorsHaveLineAndColumn(t *testing.T) {
	const header = ".outputs\n.state graph\n"
	const named = ".outputs A .state graph .marking q .end\n"
	for text, expected := range map[string]string{
		header + "q0 7 ! a q1\n.marking q0\n.end": "3:4: there is no machine",
		header + "q0 0 + a q1\n.marking q0\n.end": "3:6: expected ! or ?",
		header + "q0 0 ! a q1\n.marking q2\n.end": `4:10: the initial state "q2"`,
		header + "q0 0":  "3:5: expected ! or ? but found the end of the text",
		header + "é /*/": "3:3: this comment is never closed",
		header:           `3:1: expected ".marking"`,
		named + named:    "2:10: two machines",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, expected)
	}
}

func TestIdentifiersAreLegalAndDistinct(t *testing.T) {
	var ids Identifiers
	assert.Equal(t, "grosseKaufer", ids.Of("Große Käufer", "m"))
	assert.Equal(t, "m", ids.Of("注文", "m"))
	assert.Equal(t, "X", ids.Of("", ""))
	assert.Equal(t, "m2", ids.Of("店", "m"))
	assert.Equal(t, "m", ids.Of("注文", "m"))
}

func FuzzParse(f *testing.F) {
	f.Add(format(twoEachWay...))
	f.Add("-- @message m \"né\"\n-- @name 0 \"A b\"\n-- @rest q0\n" +
		".outputs\n.state graph\nq0 1 ! m q0\n.marking q0\n.end\n" +
		".outputs B\n.state graph\n.marking q .end")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			require.ErrorAs(t, err, new(*SyntaxError))
			return
		}
		again, err := Parse(s.String())
		require.NoError(t, err, s.String())
		require.Equal(t, s.Interactions(), again.Interactions())
		for p, m := range s.Machines {
			x, _, _ := m.Automaton(t.Context(), 0)
			y, _, _ := again.Machines[p].Automaton(t.Context(), 0)
			require.Equal(t, x.String(), y.String())
		}
	})
}
