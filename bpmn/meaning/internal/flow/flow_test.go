package flow

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// graphs builds the processes of a sketch, by their ids.
func graphs(t *testing.T, text string) map[string]*Graph {
	t.Helper()
	doc := fixture.Read(t, text)
	all := map[string]*Graph{}
	for _, p := range doc.Processes {
		all[p.ID] = New(nil, doc, &p.Element, &p.Graph)
	}
	return all
}

func process(t *testing.T, text string) *Graph {
	t.Helper()
	return graphs(t, "pool A\n"+text)["pA"]
}

func ids(nodes []*Node) string {
	var list []string
	for _, n := range nodes {
		list = append(list, n.ID)
	}
	return strings.Join(list, " ")
}

func TestRanksGoBreadthFirstAndIntoSubProcesses(t *testing.T) {
	g := process(t, `
		s=start -> sub=sub -> e=end
		in=start in:sub -> out=end
		late=boundary/timer @sub
		undo=boundary/compensate @sub
		lost=task`)
	ranked := collect.SortedBy(collect.Filter(g.Nodes, (*Node).Reachable), func(n *Node) int { return n.Rank })
	assert.Equal(t, "s sub in out e late", ids(ranked))
	assert.Equal(t, "sub in out", ids(slices.Collect(g.ByID["sub"].Subtree)))
	assert.Same(t, g.ByID["sub"], g.ByID["late"].AttachedTo)
}

func TestStarts(t *testing.T) {
	alternatives, sources := Starts(process(t, "a=start -> end\nb=receive instantiate -> end\nc=task").Top)
	assert.Equal(t, "a b", ids(alternatives))
	assert.Empty(t, sources)

	alternatives, sources = Starts(process(t, "a=task -> end\nb=task\nc=task compensates\nd=sub handler").Top)
	assert.Empty(t, alternatives)
	assert.Equal(t, "a b", ids(sources))
}

func TestAFlowAcrossABorderLeadsNowhere(t *testing.T) {
	g := process(t, "start -> sub=sub\ninner=task in:sub\nsub -> a=task -> inner")
	require.Len(t, g.Broken, 1)
	assert.Equal(t, "a inner", ids([]*Node{g.Broken[0].From, g.Broken[0].To}))
	assert.Len(t, g.ByID["a"].Out, 1)
	assert.Empty(t, g.ByID["a"].Successors())
	assert.Empty(t, g.ByID["inner"].In)
}

func TestLinks(t *testing.T) {
	g := process(t, `
		byCode=throw/link code:X "Y"
		byName=throw/link "y"
		astray=throw/link code:Z
		x=catch/link code:X
		y=catch/link "Y"`)
	assert.Equal(t, "x", ids(g.ByID["byCode"].Successors()))
	assert.Equal(t, "y", ids(g.ByID["byName"].Successors()))
	require.Len(t, g.Broken, 1)
	assert.True(t, g.Broken[0].IsJump())
	assert.Equal(t, "astray", g.Broken[0].From.ID)
}

func TestOptionalFlows(t *testing.T) {
	g := process(t, "a=task -?maybe-> end\na -always-> end\na -*-> end\nx=xor -?-> end\nx -?-> end")
	optional := g.ByID["a"].OptionalFlows()
	require.Len(t, optional, 1)
	assert.Equal(t, "maybe", optional[0].Answer())
	assert.Empty(t, g.ByID["x"].OptionalFlows())
}

func TestElementKinds(t *testing.T) {
	for words, want := range map[string]cfsm.ElementKind{
		"user": cfsm.Activity, "sub": cfsm.Activity, "call": cfsm.Activity, "transaction": cfsm.Activity,
		"xor": cfsm.ExclusiveGateway, "and": cfsm.SynchronisingGateway, "or": cfsm.SynchronisingGateway,
		"wait": cfsm.OtherElement, "catch/timer": cfsm.TimerEvent, "start/conditional": cfsm.ConditionalEvent,
	} {
		assert.Equal(t, want, process(t, words).Nodes[0].Origin.Element, words)
	}
}

func TestARecursiveCallStaysATask(t *testing.T) {
	all := graphs(t, "process A\ndown=call calls:B\nprocess B\nup=call calls:A")
	var log diag.Log
	used := all["pA"].ResolveCalls(&log, func(n *Node) *Graph { return all[n.Calls] })
	assert.Equal(t, []*Graph{all["pA"], all["pB"]}, used)
	assert.Equal(t, "up", ids(all["pA"].ByID["down"].Inner()))
	assert.Nil(t, all["pB"].ByID["up"].Callee)
	require.Len(t, log, 1)
	assert.Equal(t, "up", log[0].At[0].ID)
}

func TestCallsOfCallsAreBounded(t *testing.T) {
	var text strings.Builder
	for depth := range 20 {
		fmt.Fprintf(&text, "process P%d\ncall calls:P%d -> call calls:P%d\n", depth, depth+1, depth+1)
	}
	all := graphs(t, text.String())
	var log diag.Log
	all["pP0"].ResolveCalls(&log, func(n *Node) *Graph { return all[n.Calls] })
	unfolded := 0
	for _, n := range all["pP0"].Top {
		unfolded += len(slices.Collect(n.Subtree))
	}
	assert.LessOrEqual(t, unfolded, maxInlined+2)
	assert.NotEmpty(t, log)
}
