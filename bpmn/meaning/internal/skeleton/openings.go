package skeleton

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// The standard wants an event-based gateway to lead straight to its events or tasks, and nothing else to lead to them.
// So a step that lies behind other gateways is repeated, and the copy goes on where the original does:
//
//	gateway -> merge -> a -> b      becomes      gateway -> a' -> merge -> b
//
// If the way to the step passes a fork, the copy also starts the other branches of that fork.

// Opening is a task or an event with which a branch can begin.
type Opening struct {
	Step *Vertex
	// Beside lists the other arcs that get a token on the way to the step.
	Beside []*Arc
}

// Openings lists the ways to begin a branch. They are complete unless a way comes to an end, a join or an inclusive
// split before any step.
func (a *Arc) Openings() (openings []Opening, complete bool) {
	complete = true
	forked := false
	seen := map[*Vertex]bool{a.From: true}
	type way struct {
		to     *Vertex
		beside []*Arc
	}
	for todo := []way{{to: a.To}}; len(todo) > 0; todo = todo[1:] {
		a.From.halt.Check()
		at, beside := todo[0].to, todo[0].beside
		switch {
		case seen[at]:
			// Two ways to one vertex are the same, unless they leave different tokens behind.
			complete = complete && !forked
		case at.Op == gmst.Message, at.Op == gmst.Link:
			openings = append(openings, Opening{Step: at, Beside: beside})
		case at.Op == gmst.End, at.Op == gmst.Join, at.IsInclusiveSplit():
			complete = false
		case at.Op == gmst.Fork:
			forked = true
			for i, out := range at.Out {
				todo = append(todo, way{out.To, slices.Concat(beside, at.Out[:i], at.Out[i+1:])})
			}
		default:
			for _, out := range at.Out {
				todo = append(todo, way{out.To, beside})
			}
		}
		seen[at] = true
	}
	return openings, complete
}

// IsForked tells whether other branches start on the way to the step.
func (o Opening) IsForked() bool { return len(o.Beside) > 0 }

// Straighten makes each event-based gateway lead straight to its steps. The openings of its branches must be complete.
func (s *Skeleton) Straighten() {
	for _, v := range s.Vertices() {
		if v.Op == gmst.Choice && v.Node.Kind == bpmn.EventBased {
			v.repeatOpenings()
		}
	}
	s.prune()
}

// StraightenStart makes the start lead straight to the steps with which it can begin, and to nothing else.
func (s *Skeleton) StraightenStart() {
	s.Start.repeatOpenings()
	s.prune()
}

func (v *Vertex) repeatOpenings() {
	// A step that the gateway already leads to, or has a copy of, needs no other.
	offered := map[*Vertex]bool{}
	for _, a := range v.Out {
		offered[a.To] = true
	}
	for _, a := range slices.Clone(v.Out) {
		if a.To.Op == gmst.Message || a.To.Op == gmst.Link {
			continue
		}
		openings, _ := a.Openings()
		for _, o := range openings {
			if o.IsForked() || !offered[o.Step] {
				Connect(v, o.repeat())
			}
			offered[o.Step] = offered[o.Step] || !o.IsForked()
		}
		a.remove()
	}
}

// repeat returns a copy of the step that has no way in yet.
func (o Opening) repeat() *Vertex {
	step := o.Step.clone()
	last := step
	if o.IsForked() {
		last = NewVertex(gmst.Fork)
		Connect(step, last)
	}
	for _, a := range slices.Concat(o.Step.Out, o.Beside) {
		Connect(last, a.entrance())
	}
	return step
}

// clone returns an unconnected vertex that is drawn alike.
func (v *Vertex) clone() *Vertex {
	return &Vertex{Op: v.Op, Messages: slices.Clone(v.Messages), Node: new(*v.Node), halt: v.halt}
}

// entrance returns a vertex through which a further arc can go on as this one does.
func (a *Arc) entrance() *Vertex {
	switch a.To.Op {
	case gmst.End:
		return a.To.clone()
	case gmst.Merge:
	default:
		a.Insert(NewVertex(gmst.Merge))
	}
	return a.To
}

// Insert puts an unconnected vertex at the end of the arc, and a new arc from there to where that led.
func (a *Arc) Insert(v *Vertex) {
	onward := &Arc{From: v, To: a.To}
	a.To.In[slices.Index(a.To.In, a)] = onward
	a.To = v
	v.In = []*Arc{a}
	v.Out = []*Arc{onward}
}

// prune drops the arcs from vertices that cannot be reached, and then the merges that have nothing to merge.
func (s *Skeleton) prune() {
	vertices := s.Vertices()
	reached := map[*Vertex]bool{}
	for _, v := range vertices {
		reached[v] = true
	}
	for _, v := range vertices {
		v.In = collect.Filter(v.In, func(a *Arc) bool { return reached[a.From] })
	}
	for _, v := range vertices {
		if v.Op == gmst.Merge && len(v.In) == 1 {
			v.Bypass()
		}
	}
}
