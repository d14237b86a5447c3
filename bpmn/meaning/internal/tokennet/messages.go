package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// addMessages plays phases in turn from a place, and returns the place after them.
func addMessages(f *frame, n *flow.Node, at game.Place, phases []Phase) game.Place {
	for _, phase := range phases {
		next := f.net.beside(at, n)
		if phase.AnyOne || len(phase.Actions) == 1 {
			for _, a := range phase.Actions {
				f.net.add(a, game.Move{In: places(at), Out: places(next)})
			}
		} else {
			addInAnyOrder(f, n, at, next, phase.Actions)
		}
		at = next
	}
	return at
}

// addInAnyOrder plays actions as a parallel block with one branch for each.
func addInAnyOrder(f *frame, n *flow.Node, from, to game.Place, actions []Action) {
	branches := make([]*branch, len(actions))
	for i, a := range actions {
		before := places(f.net.beside(from, n))
		after := places(f.net.beside(from, n))
		f.net.add(a, game.Move{In: before, Out: after})
		branches[i] = &branch{dependencies: []cfsm.Interaction{a.Dependency}, starts: before, ends: after}
	}
	if f.net.Options.Serial && f.undisturbed() && len(n.Boundaries) == 0 {
		if groups := wideGroups(branches, f.net.Options); groups != nil {
			for _, group := range groups {
				group.turn = f.net.beside(from, nil)
			}
			addInTurn(f.net, n, from, places(to), groups)
			return
		}
	}
	all := merge(branches)
	f.net.silent(n, game.Move{In: places(from), Out: all.starts, Pace: game.Through})
	// The join is urgent so that nothing comes between the last message and the end of its task.
	f.net.silent(n, game.Move{In: all.ends, Out: places(to), Pace: game.Urgent})
}
