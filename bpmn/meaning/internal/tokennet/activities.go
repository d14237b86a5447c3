package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// addActivity adds a task, a sub-process or a call. Its layers are, from the outside in: boundary events, the loop
// marker, messages, content.
func addActivity(f *frame, n *flow.Node) {
	if len(n.Boundaries) == 0 {
		addOutgoing(f, n, addLoop(f, n, f.entry(n), nil))
		return
	}
	boundary := openBoundary(f, n)
	finished := addLoop(f, n, boundary.first, boundary.catchers)
	boundary.close(finished, completionPace(f, n))
}

// completionPace says whether a boundary event can still fire when the activity's work is done. A task is over with
// its last message: a time-out cannot undo a reply that has been taken.
func completionPace(f *frame, n *flow.Node) game.Pace {
	if len(n.Inner()) == 0 && !hasLoop(n) && len(f.allPhases(n)) > 0 {
		return game.Urgent
	}
	return game.Lazy
}

// hasLoop tells whether the activity has a standard loop marker. A multi-instance activity is played once.
func hasLoop(n *flow.Node) bool { return n.Loop == bpmn.Repeat || n.Loop == bpmn.While }

// addLoop plays an activity as often as its marker allows, and returns the place after that.
func addLoop(f *frame, n *flow.Node, from game.Place, boundaries []*catcher) game.Place {
	if !hasLoop(n) {
		return addInstance(f, n, from, boundaries)
	}
	body := f.net.beside(from, n)
	test := f.net.beside(from, n)
	done := f.net.beside(from, n)
	if n.Loop == bpmn.While {
		f.net.pass(n, from, test)
	} else {
		f.net.silent(n, game.Move{In: places(from), Out: places(body), Pace: game.Through})
	}
	f.net.pass(n, addInstance(f, n, body, boundaries), test)
	f.net.add(Action{Node: n, Answer: "again"}, game.Move{In: places(test), Out: places(body)})
	f.net.add(Action{Node: n, Answer: "done"}, game.Move{In: places(test), Out: places(done)})
	return done
}

// addInstance plays an activity once, and returns the place after that.
func addInstance(f *frame, n *flow.Node, from game.Place, boundaries []*catcher) game.Place {
	before, after := f.phases(n)
	at := addMessages(f, n, from, before)
	if len(n.Inner()) > 0 {
		content := &frame{
			net:           f.net,
			parent:        f,
			owner:         n,
			nodes:         n.Inner(),
			calls:         f.calls.Enter(n),
			boundaries:    boundaries,
			interruptible: !f.undisturbed() || len(boundaries) > 0,
		}
		at = addProcess(content, at)
	}
	return addMessages(f, n, at, after)
}
