package collab

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// Wire says what an element does where its file does not. The public Wire documents the fields.
type Wire struct{ Sends, To, Receives, Calls string }

// Setting is what is known about the sources from outside them. The zero value is nothing.
type Setting struct {
	// Wires is keyed by an element's id, or by its process's id and its own with a slash between.
	Wires map[string]Wire
	// Project has the ties of all files, if the sources are only a part of them.
	Project []*Ties
}

func (s Setting) wireOf(n *flow.Node) Wire {
	if len(s.Wires) == 0 {
		return Wire{}
	}
	return cmp.Or(s.Wires[n.Owner.Element.ID+"/"+n.ID], s.Wires[n.ID])
}

// rewire lets the wires override what the nodes of a graph say.
func (s Setting) rewire(g *flow.Graph) {
	for _, n := range g.Nodes {
		wire := s.wireOf(n)
		if wire == (Wire{}) {
			continue
		}
		n.Node = new(*n.Node) // the document is the caller's
		n.Calls = cmp.Or(wire.Calls, n.Calls)
		n.Sends = cmp.Or(flow.Address{Name: wire.Sends}, n.Sends)
		n.Awaits = cmp.Or(flow.Address{Name: wire.Receives}, n.Awaits)
	}
}

// answersTo tells whether a name or id stands for the pool or its process.
func (p *Pool) answersTo(name string) bool {
	return names.Same(string(p.Role), name) || slices.Contains(p.IDs, name) ||
		p.Graph != nil && p.Graph.Element.ID == name
}
