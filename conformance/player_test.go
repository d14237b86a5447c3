package conformance_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// listRuns prints each complete run that the page's player offers.
const listRuns = `
const complete = new Set();
(function visit(at, run) {
  const next = optionsAt(runs, at);
  if (next.canEnd) complete.add(run);
  next.moves.forEach((m) => visit(m.to, run + m.cue));
})({ state: 0 }, "");
console.log([...complete].join(" "));`

func wordsOf(a *lts.Automaton, state int, run string) (runs []string) {
	if a.Final[state] {
		runs = append(runs, run)
	}
	for _, e := range a.Edges[state] {
		runs = append(runs, wordsOf(a, e.To, fmt.Sprint(run, int(e.Label)))...)
	}
	return runs
}

func TestThePagesPlayerFollowsShapedBlocks(t *testing.T) {
	step := func(label lts.Label, optional bool) *lts.Nested {
		edges := [][]lts.Edge{{{Label: label, To: 1}}, nil}
		return lts.Flat(&lts.Automaton{Edges: edges, Final: []bool{optional, true}})
	}
	some := lts.Some(step(0, false), lts.Interleave(step(1, false), step(2, false)))
	runs := lts.Ordered([]*lts.Nested{some, step(3, true), step(4, true), step(5, false)}, [][]int{{}, {}, {0, 1}, {1}})
	flat, err := runs.Flatten(lts.Budget{})
	require.NoError(t, err)
	data, err := json.Marshal(runs)
	require.NoError(t, err)
	script, err := os.ReadFile("internal/page/script/runs.js")
	require.NoError(t, err)

	node := exec.CommandContext(t.Context(), program(t, "node"))
	node.Stdin = strings.NewReader(fmt.Sprintf("const runs = %s;\n%s%s", data, script, listRuns))
	output, err := node.Output()
	require.NoError(t, err)
	assert.ElementsMatch(t, wordsOf(flat, 0, ""), strings.Fields(string(output)))
}
