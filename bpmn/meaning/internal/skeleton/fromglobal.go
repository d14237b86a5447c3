package skeleton

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// FromGlobal returns the simplified graph of a global type.
func FromGlobal(stop *halt.Point, g *gmst.Global) *Skeleton {
	s := &Skeleton{Start: NewVertex(gmst.Link), halt: stop}
	s.Start.Node.Kind = bpmn.StartEvent
	// Each equation is a vertex, and each variable an arc into the equation that has it on its left.
	equationOf := map[gmst.Var]int{}
	for i, e := range g.Equations {
		for _, variable := range e.Left {
			equationOf[variable] = i
		}
	}
	type pending struct {
		from     *Vertex
		variable gmst.Var
	}
	vertices := make([]*Vertex, len(g.Equations))
	for todo := []pending{{from: s.Start, variable: g.Start}}; len(todo) > 0; todo = todo[1:] {
		i := equationOf[todo[0].variable]
		if vertices[i] == nil {
			vertices[i] = vertexOf(g.Equations[i])
			vertices[i].halt = stop
			for _, variable := range g.Equations[i].Right {
				todo = append(todo, pending{from: vertices[i], variable: variable})
			}
		}
		Connect(todo[0].from, vertices[i])
	}
	s.simplifyFully()
	return s
}

func (s *Skeleton) simplifyFully() {
	for changed := true; changed; {
		changed = simplify(s)
	}
}

func vertexOf(e gmst.Equation) *Vertex {
	v := NewVertex(e.Op)
	v.Node.Line = e.Line
	if e.Op == gmst.Message {
		v.Messages = []cfsm.Interaction{e.Message}
	}
	return v
}

// simplify removes the gateways and branches that have no purpose, and reports whether it found any.
func simplify(s *Skeleton) (changed bool) {
	for _, v := range s.Vertices() {
		s.halt.Check()
		// This is the start, or was removed earlier in this pass.
		if len(v.In) == 0 {
			continue
		}
		degree := len(v.In) + len(v.Out)
		switch v.Op {
		case gmst.Choice, gmst.Fork:
			absorbSplits(v)
			dropEmptyBranches(v)
		case gmst.Merge, gmst.Join:
			dissolveIntoNext(v)
		default:
		}
		if v.Op != gmst.Message && len(v.In) == 1 && len(v.Out) == 1 {
			v.Bypass()
		}
		changed = changed || len(v.In)+len(v.Out) != degree
	}
	return changed
}

// absorbSplits gives a split the branches of those of its kind that follow it directly: a + (b + c) is a + b + c.
func absorbSplits(v *Vertex) {
	for i := 0; i < len(v.Out); {
		v.halt.Check()
		next := v.Out[i].To
		if next.Op != v.Op {
			i++
			continue
		}
		for _, a := range next.Out {
			a.From = v
		}
		v.Out = slices.Replace(v.Out, i, i+1, next.Out...)
		next.In = nil
		next.Out = nil
	}
}

// dropEmptyBranches keeps one of several equal ways to do nothing, and none where a parallel branch just ends.
func dropEmptyBranches(v *Vertex) {
	closer := gmst.Merge
	if v.Op == gmst.Fork {
		closer = gmst.Join
	}
	reached := map[*Vertex]bool{}
	hasEnd := false
	for _, a := range slices.Clone(v.Out) {
		var spare bool
		switch {
		case a.To.Op == closer:
			spare = reached[a.To]
			reached[a.To] = true
		case a.To.IsStuckEnd():
		case a.To.Op == gmst.End && v.Op == gmst.Fork:
			spare = len(v.Out) > 1
		case a.To.Op == gmst.End:
			spare = hasEnd
			hasEnd = true
		}
		if spare {
			a.remove()
		}
	}
}

// dissolveIntoNext hands the arcs of a merge or join to one of its kind that follows. If an end follows a merge, each
// merged arc gets an end of its own, which can be named after its outcome.
func dissolveIntoNext(v *Vertex) {
	out := v.Out[0]
	next := out.To
	sameKind := next != v && next.Op == v.Op
	mergesToEnd := v.Op == gmst.Merge && next.Op == gmst.End
	if !sameKind && !mergesToEnd {
		return
	}
	out.remove()
	for _, a := range v.In {
		a.To = next
		if mergesToEnd {
			a.To = NewVertex(gmst.End)
			a.To.Node.Name = next.Node.Name
			a.To.Node.Stuck = next.Node.Stuck
		}
		a.To.In = append(a.To.In, a)
	}
	v.In = nil
}
