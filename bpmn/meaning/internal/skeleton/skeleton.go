// Package skeleton holds a global type as a graph that can be edited into a diagram.
//
// A global type has only two-way choices, forks, merges and joins. [FromGlobal] folds chains of them into gateways
// with any number of branches and drops those without purpose, which keeps the runs. Other packages then name and
// rearrange the vertices, and [Skeleton.Graph] writes them as BPMN nodes and flows.
package skeleton

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// Skeleton is the vertices that Start leads to.
type Skeleton struct {
	Start *Vertex
	halt  *halt.Point
}

// Vertex is a task, an event or a gateway.
type Vertex struct {
	// Op is Link for the start and for events.
	Op gmst.Op
	// Messages has a task's request and, if it has one, its reply.
	Messages []cfsm.Interaction
	In, Out  []*Arc
	// Node is the drawing of the vertex, without its id. A start that stands for several start events has none.
	Node *bpmn.Node
	// halt ends the searches that start at a vertex of the global type.
	halt *halt.Point
}

// Arc is a sequence flow.
type Arc struct {
	From, To *Vertex
	Label    string
	// Default marks the branch of an inclusive split that is taken if no other is.
	Default bool
	// Ending, unless nil, is the source's end event that the branch leads to.
	Ending *flow.Node
}

var kindOf = map[gmst.Op]bpmn.Kind{
	gmst.Message: bpmn.ChoreographyTask,
	gmst.Fork:    bpmn.Parallel,
	gmst.Join:    bpmn.Parallel,
	gmst.Choice:  bpmn.Exclusive,
	gmst.Merge:   bpmn.Exclusive,
	gmst.End:     bpmn.EndEvent,
	gmst.Link:    bpmn.CatchEvent,
}

// NewVertex returns an unconnected vertex, drawn as in a choreography.
func NewVertex(op gmst.Op) *Vertex { return &Vertex{Op: op, Node: &bpmn.Node{Kind: kindOf[op]}} }

// Connect adds an arc.
func Connect(from, to *Vertex) {
	a := &Arc{From: from, To: to}
	from.Out = append(from.Out, a)
	to.In = append(to.In, a)
}

func (a *Arc) remove() {
	a.From.halt.Check()
	a.From.Out = collect.Remove(a.From.Out, a)
	a.To.In = collect.Remove(a.To.In, a)
}

// SetFrom makes the arc start at another vertex.
func (a *Arc) SetFrom(from *Vertex) {
	a.From.Out = collect.Remove(a.From.Out, a)
	a.From = from
	from.Out = append(from.Out, a)
}

// SetTo makes the arc end at another vertex.
func (a *Arc) SetTo(to *Vertex) {
	a.To.In = collect.Remove(a.To.In, a)
	a.To = to
	to.In = append(to.In, a)
}

// Bypass takes out a vertex with one arc in and one out. The arc in stays.
func (v *Vertex) Bypass() {
	in, out := v.In[0], v.Out[0]
	next := out.To
	next.In[slices.Index(next.In, out)] = in
	in.To = next
	v.In = nil
	v.Out = nil
}

// Vertices lists the graph depth first, from the start.
func (s *Skeleton) Vertices() []*Vertex {
	var all []*Vertex
	seen := map[*Vertex]bool{}
	for stack := []*Vertex{s.Start}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[v] {
			continue
		}
		seen[v] = true
		all = append(all, v)
		for _, a := range slices.Backward(v.Out) {
			stack = append(stack, a.To)
		}
	}
	return all
}
