package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// addActivity adds a task, a sub-process or a call. Its layers are, from the outside in: the start quantity, boundary
// events, the loop marker, messages, content.
func addActivity(f *frame, n *flow.Node) {
	ready := addStartQuantity(f, n)
	// The rounds of a sub-process need a scope round them too, so that a second token waits for the last.
	hasRounds := hasLoop(n) && len(n.Inner()) > 0 || f.net.Options.Repetitions[n].Rounds > 1
	if len(n.Boundaries) == 0 && !hasRounds {
		addOutgoing(f, n, addLoop(f, n, ready, nil))
		return
	}
	boundary := openBoundary(f, n, ready)
	finished := addLoop(f, n, boundary.first, boundary.catchers)
	boundary.close(finished, completionPace(f, n))
}

// addStartQuantity returns the place that gets a token when enough have come for the activity to start.
func addStartQuantity(f *frame, n *flow.Node) game.Place {
	entry := f.entry(n)
	if n.StartQuantity < 2 {
		return entry
	}
	ready := f.net.beside(entry, n)
	f.net.Joining = append(f.net.Joining, entry)
	f.net.silent(n, game.Move{In: slices.Repeat(places(entry), quantity(n.StartQuantity)), Out: places(ready)})
	return ready
}

// completionPace says whether a boundary event can still fire when the activity's work is done. An activity is over
// with its last message or the end of its content: a time-out cannot undo a reply that has been taken. A task that has
// neither takes its time here.
func completionPace(f *frame, n *flow.Node) game.Pace {
	if len(n.Inner())+len(f.allPhases(n)) > 0 {
		return game.Urgent
	}
	return game.Lazy
}

// hasLoop tells whether the activity has a standard loop marker.
func hasLoop(n *flow.Node) bool { return n.Loop == bpmn.Repeat || n.Loop == bpmn.While }

// addLoop plays an activity as often as its marker allows, and returns the place after that.
func addLoop(f *frame, n *flow.Node, from game.Place, boundaries []*catcher) game.Place {
	if repetition, isRepeated := f.net.Options.Repetitions[n]; isRepeated {
		return addRounds(f, n, repetition, from, boundaries)
	}
	if !hasLoop(n) {
		return addInstance(f, n, from, boundaries)
	}
	body := f.net.beside(from, n)
	done := f.net.beside(from, n)
	test := func(at, again game.Place) {
		f.net.add(Action{Node: n, Answer: "again"}, game.Move{In: places(at), Out: places(again)})
		f.net.add(Action{Node: n, Answer: "done"}, game.Move{In: places(at), Out: places(done)})
	}
	if n.Loop == bpmn.While {
		before := f.net.beside(from, n)
		f.net.pass(n, from, before)
		test(before, body)
	} else {
		f.net.silent(n, game.Move{In: places(from), Out: places(body), Pace: game.Through})
	}
	rounds := Rounds(n)
	if rounds == 0 {
		test(addInstance(f, n, body, boundaries), body)
		return done
	}
	for range rounds - 1 {
		next := f.net.beside(from, n)
		test(addInstance(f, n, body, boundaries), next)
		body = next
	}
	last := game.Move{In: places(addInstance(f, n, body, boundaries)), Out: places(done), Pace: completionPace(f, n)}
	f.net.silent(n, last)
	return done
}

// addInstance plays an activity once, and returns the place after that.
func addInstance(f *frame, n *flow.Node, from game.Place, boundaries []*catcher) game.Place {
	if len(n.Inner()) == 0 {
		return addTask(f, n, from)
	}
	before, after := f.phases(n)
	content := &frame{
		net:        f.net,
		parent:     f,
		owner:      n,
		nodes:      n.Inner(),
		calls:      f.calls.Enter(n),
		boundaries: boundaries,
	}
	return addMessages(f, n, addProcess(content, addMessages(f, n, from, before)), after)
}

// addTask plays an activity without content. It is at work until its last message or, if it has none, until its token
// moves on.
func addTask(f *frame, n *flow.Node, from game.Place) game.Place {
	first := len(f.net.Moves)
	phases := f.allPhases(n)
	if n.Kind == bpmn.ReceiveTask && !slices.ContainsFunc(phases, Phase.receives) {
		// It waits for a message that is not drawn.
		phases = slices.Insert(phases, 0, Phase{Actions: []Action{{Node: n, Occasion: cfsm.Awaited}}})
	}
	done := addMessages(f, n, from, phases)
	if done == from {
		f.net.working = append(f.net.working, from)
	}
	for i, move := range f.net.Moves[first:] {
		if move.Visible || f.net.Action(first+i).Occasion == cfsm.Awaited {
			f.net.working = append(f.net.working, move.In...)
		}
	}
	return done
}
