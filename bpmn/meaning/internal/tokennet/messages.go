package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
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
	var starts, ends []game.Place
	for _, a := range actions {
		before := f.net.beside(from, n)
		after := f.net.beside(from, n)
		f.net.add(a, game.Move{In: places(before), Out: places(after)})
		starts = append(starts, before)
		ends = append(ends, after)
	}
	f.net.silent(n, game.Move{In: places(from), Out: starts, Pace: game.Through})
	// The join is urgent so that nothing comes between the last message and the end of its task.
	f.net.silent(n, game.Move{In: ends, Out: places(to), Pace: game.Urgent})
}
