package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func bracketKind(bracket lts.Label) lts.Bracket {
	for _, kind := range []lts.Bracket{lts.Open, lts.Next} {
		if bracket == kind.Of(bracket.Block()) {
			return kind
		}
	}
	return lts.Close
}

// endsBranch tells whether the action is the bracket after a branch.
func (a action) endsBranch() bool { return a.kind == Mark && bracketKind(a.message) != lts.Open }

// option is an action that a state of a view would offer if the branches of its blocks ran side by side.
type option struct {
	lts.Edge
	// first is the state's own edge: the action itself, or the bracket behind which it lies.
	first lts.Label
}

// options lists a state's actions, with those behind a bracket in its place. Behind Open lie the first actions of
// all branches. Behind the end of a branch lies what follows the block: the other branches commute with this one.
func (d *deterministic) options(state int) []option {
	options := make([]option, 0, len(d.Edges[state]))
	for _, e := range d.Edges[state] {
		if d.action(e.Label).kind != Mark {
			options = append(options, option{Edge: e, first: e.Label})
		} else if len(d.Edges[state]) > 1 { // a lone bracket competes with nothing
			for _, behind := range d.behind(e, map[lts.Edge]bool{}) {
				options = append(options, option{Edge: behind, first: e.Label})
			}
		}
	}
	return options
}

// behind lists the actions behind a bracket that has not been passed yet.
func (d *deterministic) behind(bracket lts.Edge, passed map[lts.Edge]bool) (actions []lts.Edge) {
	if passed[bracket] {
		return nil
	}
	passed[bracket] = true
	starts, ends := d.restOfBlock(bracket)
	if d.action(bracket.Label).endsBranch() {
		starts = ends
	}
	for _, state := range starts {
		for _, e := range d.Edges[state] {
			if d.action(e.Label).kind == Mark {
				actions = append(actions, d.behind(e, passed)...)
			} else if e.Label != stop {
				actions = append(actions, e)
			}
		}
	}
	return actions
}

// restOfBlock lists the states at which the branches after a bracket start, and those after the block's Close.
func (d *deterministic) restOfBlock(bracket lts.Edge) (starts, ends []int) {
	block := d.action(bracket.Label).message.Block()
	seen := map[int]bool{}
	for todo := []lts.Edge{bracket}; len(todo) > 0; todo = todo[1:] {
		e := todo[0]
		a := d.action(e.Label)
		if a.kind == Mark && a.message == lts.Close.Of(block) {
			ends = append(ends, e.To)
			continue
		}
		if a.kind == Mark && a.message.Block() == block && !slices.Contains(starts, e.To) {
			starts = append(starts, e.To)
		}
		if !seen[e.To] {
			seen[e.To] = true
			todo = append(todo, d.Edges[e.To]...)
		}
	}
	return starts, ends
}

// exclude tells whether each of two options of one state rules out the other. Two that lie behind the same bracket
// are judged where the machine gets to them.
func (d *deterministic) exclude(a, b option) bool {
	if a.first == a.Label && b.first == b.Label {
		return !d.commute(a.Edge, b.Edge)
	}
	return a.first != b.first
}
