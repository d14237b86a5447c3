// Package dot writes the stages of the pipeline for Graphviz.
package dot

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Graphviz reads escapes and entities in labels.
var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "", "\x00", "")

func quoted(text string) string { return `"` + escaper.Replace(text) + `"` }

type graph struct{ bytes.Buffer }

func newGraph(name string) *graph {
	g := &graph{}
	fmt.Fprintf(g, "digraph %s {\n  rankdir=LR;\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica];\n", name)
	return g
}

func (g *graph) node(id, shape, label string) {
	fmt.Fprintf(g, "  %s [shape=%s, label=%s];\n", id, shape, quoted(label))
}

func (g *graph) edge(from, to, label string) {
	fmt.Fprintf(g, "  %s -> %s [label=%s];\n", from, to, quoted(label))
}

func (g *graph) state(prefix string, s int, final bool) {
	shape := "circle"
	if final {
		shape = "doublecircle"
	}
	if g.node(fmt.Sprint(prefix, s), shape, fmt.Sprint(s)); s == 0 {
		g.node(prefix+"start", "point", "")
		g.edge(prefix+"start", prefix+"0", "")
	}
}

func (g *graph) end() []byte { return append(g.Bytes(), "}\n"...) }

// Machines draws each machine in a box of its own.
func Machines(system *cfsm.System) []byte {
	g := newGraph("machines")
	for p, m := range system.Machines {
		prefix := fmt.Sprintf("m%dq", p)
		fmt.Fprintf(g, "  subgraph cluster%d {\n  label=%s;\n", p, quoted(string(m.Role)))
		for s, state := range m.States {
			g.state(prefix, s, state.Rest)
			for _, t := range state.Out {
				sign := map[cfsm.Kind]string{cfsm.Send: " ! ", cfsm.Receive: " ? "}[t.Kind]
				g.edge(fmt.Sprint(prefix, s), fmt.Sprint(prefix, t.To), string(t.Peer)+sign+string(t.Label))
			}
		}
		g.WriteString("  }\n")
	}
	return g.end()
}

// Automaton draws a transition system.
func Automaton(a *lts.Automaton, name func(lts.Label) string) []byte {
	g := newGraph("conversation")
	for s, edges := range a.Edges {
		g.state("s", s, a.Final[s])
		for _, e := range edges {
			g.edge(fmt.Sprint("s", s), fmt.Sprint("s", e.To), name(e.Label))
		}
	}
	return g.end()
}

// Net draws a net with its initial token.
func Net(net *petri.Net, name func(lts.Label) string) []byte {
	g := newGraph("net")
	for p := range petri.Place(net.Places) {
		g.node(fmt.Sprint("p", p), "circle", map[bool]string{true: "●"}[p == net.Start])
	}
	for i, t := range net.Transitions {
		id := fmt.Sprint("t", i)
		if t.Label == lts.Tau {
			g.node(id, "box, style=filled, fillcolor=black, width=0.1", "")
		} else {
			g.node(id, "box", name(t.Label))
		}
		for _, p := range t.In {
			g.edge(fmt.Sprint("p", p), id, "")
		}
		for _, p := range t.Out {
			g.edge(id, fmt.Sprint("p", p), "")
		}
	}
	return g.end()
}

// Global draws a node for each equation and an edge for each variable.
func Global(global *gmst.Global) []byte {
	g, reader := newGraph("global"), map[gmst.Var]string{}
	for i, e := range global.Equations {
		shape, label := "diamond", "+"
		switch e.Op {
		case gmst.Message:
			shape, label = "box", e.Message.String()
		case gmst.Fork, gmst.Join:
			label = "|"
		case gmst.End:
			shape, label = "doublecircle", "end"
		case gmst.Link:
			shape, label = "point", ""
		default:
		}
		g.node(fmt.Sprint("e", i), shape, label)
		for _, v := range e.Left {
			reader[v] = fmt.Sprint("e", i)
		}
	}
	g.node("start", "point", "")
	g.edge("start", reader[global.Start], string(global.Start))
	for i, e := range global.Equations {
		for _, v := range e.Right {
			g.edge(fmt.Sprint("e", i), reader[v], string(v))
		}
	}
	return g.end()
}
