package review

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// reviewed returns the diagnostics of pool A beside the black box Z.
func reviewed(t *testing.T, process string) diag.Log {
	t.Helper()
	doc := fixture.Read(t, "box Z\npool A\n"+strings.ReplaceAll(process, ";", "\n"))
	c, err := collab.Resolve([]collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
	require.NoError(t, err)
	Collaboration(&c.SourceMap.Log, c.Pools, c.Messages(func(collab.Fan) bool { return false }))
	return c.SourceMap.Log
}

func TestATidyProcessGetsNoDiagnostic(t *testing.T) {
	assert.Empty(t, reviewed(t, "start -> !Z:ask -> ?Z:answer -> end"))
}

func TestEachMistakeGetsOneDiagnostic(t *testing.T) {
	for _, c := range []struct {
		sketch string
		rule   diag.Rule
		text   string
	}{
		{"task -> end", diag.Assumption, "There is no start event"},
		{"a=task -> task -> a", diag.Approximation, "Nothing starts the flow"},
		{"s=start -> task; s -> task", diag.Assumption, "is no end event"},
		{"start -> end; task -> task -> end", diag.Assumption, "never to happen"},
		{"start -> end; task -> !Z:x -> end", diag.Approximation, "never to happen"},
		{"start -> task -> nowhere", diag.BrokenFlow, "leads to no step"},
		{"start -> end; nowhere -> task -> end", diag.BrokenFlow, "comes from no step"},
		{"start -> throw/link", diag.BrokenFlow, "no catching link event"},
		{"start -> xor !Z:x -> end", diag.Approximation, "a gateway cannot have"},
		{"start -> catch !Z:x -> end", diag.Approximation, "is made to receive"},
		{"start -> end ?Z:x", diag.Approximation, "is made to send or end"},
		{"start -> receive -> end", diag.Assumption, "no flow leads to it"},
		{"start -> r=receive -> end; flow nowhere r", diag.BrokenFlow, "nobody sends the message"},
		{"start -> end; flow Z A x", diag.Assumption, "No step sends or receives"},
		{"start -> task multi -> end", diag.Approximation, "multi-instance"},
		{"start -> complex -> end", diag.Approximation, "as an inclusive gateway"},
		{"start -> end/compensate", diag.Approximation, "asks for compensation"},
		{"start -> end; task compensates", diag.Approximation, "compensates other work"},
	} {
		log := reviewed(t, c.sketch)
		require.Len(t, log, 1, c.sketch)
		assert.Equal(t, c.rule, log[0].Rule, c.sketch)
		assert.Contains(t, log[0].Text, c.text, c.sketch)
	}
}

func TestAMistakeSeversWhatFollowsUpToTheRest(t *testing.T) {
	log := reviewed(t, "start -> join=and -> last=end; a=task -> b=task -> join")
	require.Len(t, log, 1)
	assert.ElementsMatch(t, []string{"a", "b", "join"}, collect.AppendNew(nil, log[0].Severs...))
}

// silent gives no node a message.
type silent struct{}

func (silent) Phases(*flow.Node, flow.CallStack) (before, after []tokennet.Phase) { return nil, nil }

func (silent) Decision(n *flow.Node, branch *flow.SequenceFlow) tokennet.Action {
	return tokennet.LocalDecision(n, branch)
}

func TestStateSpace(t *testing.T) {
	doc := fixture.Read(t, `pool A
		start -> t=task -> j=and
		again=boundary/timer cycle continues @t -> j`)
	g := flow.New(doc, &doc.Processes[0].Element, &doc.Processes[0].Graph)
	space, err := tokennet.Play(lts.Budget{}, g, silent{}, tokennet.Options{})
	require.NoError(t, err)
	var m sourcemap.Map
	StateSpace(&m, space)
	assert.Same(t, g.ByID["j"].Origin, m.Overflow)
	assert.Equal(t, game.TokenBound, m.TokenBound)
	require.Len(t, m.Log, 1)
	assert.Contains(t, m.Log[0].Text, "again and again")
}
