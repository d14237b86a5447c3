package skeleton

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/gmst"
)

// Nets and types have only one kind of end. So a standstill passes through them as the last message of its run, one
// without roles, whose label says who waits for what.

func (v *Vertex) isStandstill() bool {
	return v.Op == gmst.Message && v.Messages[0].From == "" && !slices.Contains(markers, v.Messages[0])
}

// IsStuckEnd tells whether the vertex is an end at which a run has not completed.
func (v *Vertex) IsStuckEnd() bool { return v.Op == gmst.End && v.Node.Stuck }

// endAtStandstills turns the messages that stand for standstills into ends. It simplifies the graph, so inclusive
// blocks must still have their markers.
func (s *Skeleton) endAtStandstills() {
	if !slices.ContainsFunc(s.Vertices(), (*Vertex).isStandstill) {
		return
	}
	// Groups of pools that never talk to each other run side by side, and each ends in its own way.
	for slices.ContainsFunc(s.Vertices(), endApart) {
		s.simplifyFully()
	}
	for _, v := range s.Vertices() {
		if v.isStandstill() && v.Out[0].To.Op == gmst.End {
			v.Out[0].remove()
			end := NewVertex(gmst.End)
			end.Node.Name = string(v.Messages[0].Label)
			end.Node.Stuck = true
			v.Op, v.Node, v.Messages = end.Op, end.Node, nil
		}
	}
	s.simplifyFully()
}

// endApart gives each arc into a last join an end of its own if a standstill comes before it, and tells whether it has.
func endApart(join *Vertex) bool {
	isLast := join.Op == gmst.Join && join.Out[0].To.Op == gmst.End
	if !isLast || !slices.ContainsFunc(join.PreviousTasks(), (*Vertex).isStandstill) {
		return false
	}
	for _, a := range slices.Clone(join.In) {
		a.SetTo(NewVertex(gmst.End))
	}
	return true
}
