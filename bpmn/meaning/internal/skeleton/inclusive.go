package skeleton

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/compact"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Nets and types have no inclusive choice. So an inclusive block passes through them as a parallel one, fenced in by
// steps that keep its fork and its join from merging with others:
//
//	opening ; (entering ; a ; leaving | entering ; b ; leaving) ; closing
//
// These markers are messages without roles. Their labels follow those of the real messages, in this order.
const (
	opening = iota
	entering
	leaving
	closing
)

var markers = []cfsm.Interaction{
	opening:  {Label: "opening"},
	entering: {Label: "entering"},
	leaving:  {Label: "leaving"},
	closing:  {Label: "closing"},
}

// FromForm returns the graph of runs whose original labels index the interactions. An inclusive block gets inclusive
// gateways, where the form's net has a ladder of choices. An interaction without roles is a standstill.
func FromForm(
	stop *halt.Point, budget lts.Budget, form *compact.Form, interactions []cfsm.Interaction,
) (*Skeleton, error) {
	table := form.Table(interactions)
	marked := withMarkers(form.Runs, lts.Label(len(table)))
	if marked == form.Runs {
		s := FromGlobal(stop, gmst.FromNet(form.Net, interactions))
		s.endAtStandstills()
		return s, nil
	}
	net, err := petri.Synthesise(budget, marked)
	if err != nil {
		return nil, err
	}
	for i, t := range net.Transitions {
		if int(t.Label) < len(table) && form.Original(t.Label) == lts.Tau {
			net.Transitions[i].Label = lts.Tau
		}
	}
	s := FromGlobal(stop, gmst.FromNet(net, slices.Concat(table, markers)))
	s.endAtStandstills()
	for _, v := range s.Vertices() {
		if v.Op != gmst.Message {
			continue
		}
		switch slices.Index(markers, v.Messages[0]) {
		case opening, leaving:
			v.Out[0].To.Node.Kind = bpmn.Inclusive
			v.Bypass()
		case entering, closing:
			v.Bypass()
		}
	}
	return s, nil
}

// withMarkers rewrites the inclusive blocks. It returns the runs themselves if there are none.
func withMarkers(runs *lts.Nested, firstMarker lts.Label) *lts.Nested {
	marked := &lts.Nested{Automaton: runs.Automaton, Blocks: maps.Clone(runs.Blocks), Shapes: maps.Clone(runs.Shapes)}
	changed := false
	for label, original := range runs.Blocks {
		branches := make([]*lts.Nested, len(original))
		for i, branch := range original {
			branches[i] = withMarkers(branch, firstMarker)
		}
		// A parallel block with an endless branch has no join, but an inclusive one may leave that branch out.
		if runs.Shapes[label].Some && len(branches) > 1 && collect.All(original, surelyCanEnd) {
			branches, marked.Shapes[label] = fenced(branches, firstMarker)
		}
		marked.Blocks[label] = branches
		changed = changed || !slices.Equal(branches, original)
	}
	if !changed {
		return runs
	}
	return marked
}

func surelyCanEnd(runs *lts.Nested) bool {
	for _, branches := range runs.Blocks {
		if !collect.All(branches, surelyCanEnd) {
			return false
		}
	}
	return slices.Contains(runs.Final, true)
}

// fenced returns an ordered block of the branches and their markers.
func fenced(branches []*lts.Nested, firstMarker lts.Label) (parts []*lts.Nested, shape lts.Shape) {
	add := func(part *lts.Nested, after ...int) int {
		parts = append(parts, part)
		shape.Before = append(shape.Before, after)
		return len(parts) - 1
	}
	marker := func(kind lts.Label) *lts.Nested {
		edges := [][]lts.Edge{{{Label: firstMarker + kind, To: 1}}, nil}
		return lts.Flat(&lts.Automaton{Edges: edges, Final: []bool{false, true}})
	}
	opened := add(marker(opening))
	var left []int
	for _, branch := range branches {
		entered := add(marker(entering), opened)
		done := add(branch, entered)
		left = append(left, add(marker(leaving), done))
	}
	add(marker(closing), left...)
	return parts, shape
}

// IsInclusiveSplit tells whether the vertex starts some of its branches.
func (v *Vertex) IsInclusiveSplit() bool { return v.Op == gmst.Fork && v.Node.Kind == bpmn.Inclusive }

// inclusiveJoin finds the join of an inclusive split.
func (v *Vertex) inclusiveJoin() *Vertex {
	seen := map[*Vertex]bool{}
	for todo := slices.Clone(v.Out[:1]); ; todo = todo[1:] {
		at := todo[0].To
		switch {
		case seen[at]:
		case at.IsInclusiveSplit():
			todo = append(todo, at.inclusiveJoin().Out...)
		case at.Node.Kind == bpmn.Inclusive:
			return at
		default:
			todo = append(todo, at.Out...)
		}
		seen[at] = true
	}
}

// AdoptAlternative turns a choice between an inclusive split and one other branch into that split with a default
// flow, which it returns. It returns nil, and changes nothing, unless the two meet again right after the join.
func (v *Vertex) AdoptAlternative() *Arc {
	choice := v.In[0].From
	if choice.Op != gmst.Choice || len(choice.Out) != 2 {
		return nil
	}
	alternative := collect.Remove(slices.Clone(choice.Out), v.In[0])[0]
	join := v.inclusiveJoin()
	meeting := join.Out[0].To
	last := soleExit(alternative, meeting)
	if last == nil {
		return nil
	}
	alternative.SetFrom(v)
	alternative.Default = true
	last.SetTo(join)
	choice.Bypass()
	if meeting.Op == gmst.Merge && len(meeting.In) == 1 {
		meeting.Bypass()
	}
	return alternative
}

// soleExit returns the one arc by which a branch comes to the meeting, or to an end if that is one. It returns nil if
// the branch has another way in or out.
func soleExit(branch *Arc, meeting *Vertex) *Arc {
	inside := map[*Vertex]bool{}
	var exits []*Arc
	for todo := []*Arc{branch}; len(todo) > 0; todo = todo[1:] {
		switch to := todo[0].To; {
		case to == meeting || to.Op == gmst.End:
			exits = append(exits, todo[0])
		case !inside[to]:
			inside[to] = true
			todo = append(todo, to.Out...)
		}
	}
	for v := range inside {
		if !collect.All(v.In, func(a *Arc) bool { return a == branch || inside[a.From] }) {
			return nil
		}
	}
	if len(exits) != 1 || exits[0].To.Op != meeting.Op || meeting.Op == gmst.Join || inside[branch.From] {
		return nil
	}
	return exits[0]
}
