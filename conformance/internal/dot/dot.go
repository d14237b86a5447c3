// Package dot writes the stages of the pipeline in the language of Graphviz, which does the layout.
//
// Node ids are made of numbers, so users' names appear only in labels, where they are escaped.
package dot

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Machines draws each machine in a box of its own.
func Machines(system *cfsm.System) []byte {
	g := newGraph("machines")
	for i, machine := range system.Machines {
		// Graphviz draws a box round a subgraph whose name starts with "cluster".
		fmt.Fprintf(g, "  subgraph cluster%d {\n  label=%s;\n", i, quoted(string(machine.Role)))
		prefix := fmt.Sprintf("m%dq", i)
		for s, state := range machine.States {
			g.state(prefix, s, state.Rest)
			for _, t := range state.Out {
				g.edge(numbered(prefix, s), numbered(prefix, t.To), transitionLabel(t))
			}
		}
		g.WriteString("  }\n")
	}
	return g.finish()
}

func transitionLabel(t cfsm.Transition) string {
	var direction string
	switch t.Kind {
	case cfsm.Send:
		direction = " ! "
	case cfsm.Receive:
		direction = " ? "
	default:
	}
	return string(t.Peer) + direction + string(t.Label)
}

// Automaton draws a transition system.
func Automaton(automaton *lts.Automaton, name func(lts.Label) string) []byte {
	const prefix = "s"
	g := newGraph("conversation")
	for s, edges := range automaton.Edges {
		g.state(prefix, s, automaton.Final[s])
		for _, e := range edges {
			g.edge(numbered(prefix, s), numbered(prefix, e.To), name(e.Label))
		}
	}
	return g.finish()
}

// Net draws a net with its initial token.
func Net(net *petri.Net, name func(lts.Label) string) []byte {
	placeID := func(p petri.Place) nodeID { return numbered("p", int(p)) }
	g := newGraph("net")
	for p := range petri.Place(net.Places) {
		token := ""
		if p == net.Start {
			token = "●"
		}
		g.node(placeID(p), circle, token)
	}
	for i, t := range net.Transitions {
		id := numbered("t", i)
		if t.Label == lts.Tau {
			g.node(id, blackBar, "")
		} else {
			g.node(id, box, name(t.Label))
		}
		for _, p := range t.In {
			g.edge(placeID(p), id, "")
		}
		for _, p := range t.Out {
			g.edge(id, placeID(p), "")
		}
	}
	return g.finish()
}

// Global draws a node for each equation, and for each variable an edge from the equation that has it on the right
// to the one that has it on the left.
func Global(global *gmst.Global) []byte {
	const prefix = "e"
	g := newGraph("global")
	consumer := map[gmst.Var]nodeID{}
	for i, equation := range global.Equations {
		id := numbered(prefix, i)
		g.equation(id, equation)
		for _, v := range equation.Left {
			consumer[v] = id
		}
	}
	g.node("start", point, "")
	g.edge("start", consumer[global.Start], string(global.Start))
	for i, equation := range global.Equations {
		for _, v := range equation.Right {
			g.edge(numbered(prefix, i), consumer[v], string(v))
		}
	}
	return g.finish()
}

func (g *graph) equation(id nodeID, equation gmst.Equation) {
	switch equation.Op {
	case gmst.Message:
		text := equation.Message.String()
		if equation.Message.From == "" { // a standstill
			text = string(equation.Message.Label)
		}
		g.node(id, box, text)
	case gmst.Fork, gmst.Join:
		g.node(id, diamond, "|")
	case gmst.Choice, gmst.Branch, gmst.Merge:
		g.node(id, diamond, "+")
	case gmst.End:
		g.node(id, doubleCircle, "end")
	case gmst.Link:
		g.node(id, point, "")
	}
}

// graph is the text of a directed graph while it is being written.
type graph struct{ bytes.Buffer }

type nodeID string

func numbered(prefix string, number int) nodeID { return nodeID(prefix + strconv.Itoa(number)) }

// shape is the value of a node's attribute "shape", with any further attributes.
type shape string

const (
	point        shape = "point"
	circle       shape = "circle"
	doubleCircle shape = "doublecircle"
	diamond      shape = "diamond"
	box          shape = "box"
	blackBar     shape = "box, style=filled, fillcolor=black, width=0.1"
)

func newGraph(name string) *graph {
	g := &graph{}
	fmt.Fprintf(g, "digraph %s {\n  rankdir=LR;\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica];\n", name)
	return g
}

func (g *graph) node(id nodeID, s shape, label string) {
	fmt.Fprintf(g, "  %s [shape=%s, label=%s];\n", id, s, quoted(label))
}

func (g *graph) edge(from, to nodeID, label string) {
	fmt.Fprintf(g, "  %s -> %s [label=%s];\n", from, to, quoted(label))
}

// state draws a state of an automaton. State 0 is the initial one, and gets an arrow from a point.
func (g *graph) state(prefix string, number int, final bool) {
	id := numbered(prefix, number)
	outline := circle
	if final {
		outline = doubleCircle
	}
	g.node(id, outline, strconv.Itoa(number))
	if number == 0 {
		start := nodeID(prefix + "start")
		g.node(start, point, "")
		g.edge(start, id, "")
	}
}

func (g *graph) finish() []byte {
	g.WriteString("}\n")
	return g.Bytes()
}

// In a label, Graphviz reads escapes such as \N and entities such as &lt;.
var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "", "\x00", "")

func quoted(label string) string { return `"` + labelEscaper.Replace(visible(label)) + `"` }

// visible spells out control characters, such as \x1b. Graphviz would copy them into SVG, where XML forbids them.
func visible(label string) string {
	var text strings.Builder
	for _, r := range label {
		isForbidden := unicode.IsControl(r) || r == '\ufffe' || r == '\uffff'
		if isForbidden && !strings.ContainsRune("\n\r\x00", r) { // labelEscaper has these three
			text.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}
