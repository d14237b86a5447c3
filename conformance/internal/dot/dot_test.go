package dot_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/dot"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

func digraph(name, body string) string {
	return "digraph " + name + " {\n  rankdir=LR;\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica];" +
		body + "\n}\n"
}

func letter(label lts.Label) string { return string(rune('a' + label)) }

func TestMachines(t *testing.T) {
	system := &cfsm.System{Machines: []*cfsm.Machine{
		{Role: "A", States: []cfsm.State{
			{Out: []cfsm.Transition{{Kind: cfsm.Send, Peer: "B", Label: "ping", To: 1}}},
			{Rest: true},
		}},
		{Role: "B", States: []cfsm.State{
			{Rest: true, Out: []cfsm.Transition{{Kind: cfsm.Receive, Peer: "A", Label: "ping", To: 0}}},
		}},
	}}
	assert.Equal(t, digraph("machines", `
  subgraph cluster0 {
  label="A";
  m0q0 [shape=circle, label="0"];
  m0qstart [shape=point, label=""];
  m0qstart -> m0q0 [label=""];
  m0q0 -> m0q1 [label="B ! ping"];
  m0q1 [shape=doublecircle, label="1"];
  }
  subgraph cluster1 {
  label="B";
  m1q0 [shape=doublecircle, label="0"];
  m1qstart [shape=point, label=""];
  m1qstart -> m1q0 [label=""];
  m1q0 -> m1q0 [label="A ? ping"];
  }`), string(dot.Machines(system)))
}

func TestAutomaton(t *testing.T) {
	automaton := &lts.Automaton{
		Edges: [][]lts.Edge{{{Label: 0, To: 1}}, {{Label: 1, To: 0}}},
		Final: []bool{false, true},
	}
	assert.Equal(t, digraph("conversation", `
  s0 [shape=circle, label="0"];
  sstart [shape=point, label=""];
  sstart -> s0 [label=""];
  s0 -> s1 [label="a"];
  s1 [shape=doublecircle, label="1"];
  s1 -> s0 [label="b"];`), string(dot.Automaton(automaton, letter)))
}

func TestNet(t *testing.T) {
	net := &petri.Net{Places: 2, Start: 1, Transitions: []petri.Transition{
		{Label: 0, In: []petri.Place{1}, Out: []petri.Place{0}},
		{Label: lts.Tau, In: []petri.Place{0}},
	}}
	assert.Equal(t, digraph("net", `
  p0 [shape=circle, label=""];
  p1 [shape=circle, label="●"];
  t0 [shape=box, label="a"];
  p1 -> t0 [label=""];
  t0 -> p0 [label=""];
  t1 [shape=box, style=filled, fillcolor=black, width=0.1, label=""];
  p0 -> t1 [label=""];`), string(dot.Net(net, letter)))
}

func TestGlobal(t *testing.T) {
	global, err := gmst.ParseGlobal(`
		def x0 = x1 | x2
		    x1 = A -> B : m ; x3
		    x2 = x4
		    x3 | x4 = x5
		    x5 = x6 + x7
		    x6 + x7 = x8
		    x8 = end
		in x0`)
	require.NoError(t, err)
	assert.Equal(t, digraph("global", `
  e0 [shape=diamond, label="|"];
  e1 [shape=box, label="`+global.Equations[1].Message.String()+`"];
  e2 [shape=point, label=""];
  e3 [shape=diamond, label="|"];
  e4 [shape=diamond, label="+"];
  e5 [shape=diamond, label="+"];
  e6 [shape=doublecircle, label="end"];
  start [shape=point, label=""];
  start -> e0 [label="x0"];
  e0 -> e1 [label="x1"];
  e0 -> e2 [label="x2"];
  e1 -> e3 [label="x3"];
  e2 -> e3 [label="x4"];
  e3 -> e4 [label="x5"];
  e4 -> e5 [label="x6"];
  e4 -> e5 [label="x7"];
  e5 -> e6 [label="x8"];`), string(dot.Global(global)))
}

func TestUsersTextStaysInsideItsLabel(t *testing.T) {
	const (
		name    = "\"]; x [\\N &lt;\r\n\x00\x1b注文\\"
		escaped = `\"]; x [\\N &amp;lt;\n\\x1b注文\\`
	)
	text := string(dot.Machines(&cfsm.System{Machines: []*cfsm.Machine{{
		Role:   name,
		States: []cfsm.State{{Out: []cfsm.Transition{{Kind: cfsm.Send, Peer: "B", Label: name}}}},
	}}}))
	assert.Contains(t, text, `  label="`+escaped+`";`)
	assert.Contains(t, text, `[label="B ! `+escaped+`"];`)
}
