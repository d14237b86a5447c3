package review

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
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
	c, err := collab.Resolve(nil, []collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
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
		{"start -> send -> end", diag.Assumption, "no flow leaves it"},
		{"start -> end/message", diag.Assumption, "no flow leaves it"},
		{"start -> s=send -> end; flow s nowhere", diag.BrokenFlow, "nobody gets the message"},
		{"start -> !Z:x -> call calls:Elsewhere -> end", diag.Assumption, "not in the files given"},
		{"start -> call calls:B -> end; pool B; start -> !Z:x -> end", diag.Approximation, "run by itself"},
		{"start -> r=receive -> end; flow nowhere r", diag.BrokenFlow, "nobody sends the message"},
		{"start -> end; flow Z A x", diag.Assumption, "No step sends or receives"},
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

func TestWhatTheStandardForbids(t *testing.T) {
	const gateway = "start -> g=wait -> a=catch/message ?Z:a -> e=end; "
	const handler = "start -> t=task -> e=end; h=sub handler; "
	for _, c := range [][2]string{
		{gateway + "g -> xor -> ?Z:b -> e", "The events behind that gateway"},
		{gateway + "g -> task -> e", "allows only receive tasks"},
		{gateway + "g -> catch/error -> e", "allows only receive tasks"},
		{gateway + "g -> catch/timer -> a", "another incoming flow"},
		{gateway + "g -> receive ?Z:b -> e", "mixes receive tasks with message events"},
		{gateway, "only one outgoing flow"},
		{"start -> g=wait -> r=receive ?Z:a -> e=end; g -> catch/timer -> e; boundary/timer @r -> e", "boundary event"},
		{"s=start -> g=xor -> end; g -> s", "forbids for a start event"},
		{"start -> t=task -> e=end; b=boundary/timer @t -> e; t -> b", "forbids for a boundary event"},
		{"start -> end -> end", "taken to go on"},
		{"start -> end/terminate -> end", "never taken"},
		{"start -> task compensates -> end", "compensation activity"},
		{handler + "start/timer in:h -> end in:h; h -> e", "never taken"},
		{handler + "start in:h -> end in:h", "Its start event has none"},
		{handler + "task in:h", "never to run"},
		{"start -> s=sub -> end; start/timer in:s -> end in:s", "plain sub-process"},
		{"start/error -> end", "only in an event sub-process"},
		{"start -> t=task -> e=end; boundary/error continues @t -> e", "taken to interrupt"},
		{"start -> t=task -> e=end; boundary/cancel @t -> e", "not on a transaction"},
		{"start -> end/cancel", "not in a transaction"},
		{"start -> catch/timer ?Z:a -> end", "only on message events"},
	} {
		log := collect.Filter(reviewed(t, c[0]), func(d *diag.Diagnostic) bool { return d.Rule == diag.NonStandard })
		require.Len(t, log, 1, c[0])
		assert.Contains(t, log[0].Text, c[1], c[0])
	}
}

func TestWhatTheStandardAllows(t *testing.T) {
	for _, sketch := range []string{
		"start -> g=wait -> ?Z:a -> e=end; g -> catch/timer -> e; g -> catch/conditional -> e",
		"start -> m=xor -> g=wait -> receive ?Z:a -> m; g -> receive ?Z:b -> end",
		"start -> s=transaction -> e=end; start in:s -> end/cancel in:s; boundary/cancel @s -> e",
		"start -> task -> end; h=sub handler; start/timer in:h -> end in:h",
		"start -> throw/link code:x; catch/link code:x -> end",
		"start ?Z:a -> end !Z:b",
	} {
		for _, d := range reviewed(t, sketch) {
			assert.NotEqual(t, diag.NonStandard, d.Rule, "%s: %s", sketch, d.Text)
		}
	}
}

func TestAConditionThatCannotDecide(t *testing.T) {
	for condition, reported := range map[string]bool{"amount > 5": true, "": false, "True": false} {
		for _, kind := range []bpmn.Kind{bpmn.Parallel, bpmn.EventBased, bpmn.Task, bpmn.Exclusive} {
			out := &flow.SequenceFlow{Flow: &bpmn.Flow{Conditional: true, Condition: condition}}
			n := &flow.Node{Node: &bpmn.Node{Kind: kind}, Out: []*flow.SequenceFlow{out}}
			assert.Equal(t, reported && kind != bpmn.Exclusive, ignoredCondition(n) != "", "%s %q", kind, condition)
		}
	}
}

func TestAnAssumptionIsDoubtfulIfAPoolMayHangWithoutIt(t *testing.T) {
	for sketch, doubtful := range map[string]bool{
		"start -> ?B:x -> end; pool B; start -> end":                                    true,
		"start/message ?B:x -> end; pool B; start -> end":                               false,
		"start -> g=wait -> ?B:x -> e=end; g -> catch/timer -> e; pool B; start -> end": false,
		"start -> !B:x -> end; pool B; start -> receive -> end":                         true,
		"start -> !B:x -> end; pool B; start -> end":                                    false,
		`start -> send "Bill" -> end; pool B; start -> receive "Bill" -> end`:           true,
		`start -> send "Bill" -> end; pool B; start -> receive "Something else" -> end`: false,
	} {
		log := reviewed(t, sketch)
		require.NotEmpty(t, log, sketch)
		isDoubtful := func(d *diag.Diagnostic) bool { return d.Rule == diag.DoubtfulAssumption }
		assert.Equal(t, doubtful, slices.ContainsFunc(log, isDoubtful), sketch)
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
	g := flow.New(nil, doc, &doc.Processes[0].Element, &doc.Processes[0].Graph)
	space, err := tokennet.Play(lts.Budget{}, g, silent{}, tokennet.Options{})
	require.NoError(t, err)
	var m sourcemap.Map
	StateSpace(&m, space)
	assert.Same(t, g.ByID["j"].Origin, m.Overflow)
	assert.Equal(t, game.TokenBound, m.TokenBound)
	require.Len(t, m.Log, 1)
	assert.Contains(t, m.Log[0].Text, "again and again")
}
