package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// boundary is the scope round an activity that its boundary events can interrupt.
type boundary struct {
	frame    *frame
	activity *flow.Node
	scope    game.Scope
	// active holds a token while the activity runs. Its work begins at first, and done gets a token when it completes.
	active, first, done game.Place
	catchers            []*catcher
}

// openBoundary adds the move that starts an activity and arms its events.
func openBoundary(f *frame, activity *flow.Node, entry game.Place) *boundary {
	b := &boundary{frame: f, activity: activity}
	b.active = f.net.beside(entry, nil)
	b.done = f.net.beside(entry, activity)
	b.scope = f.net.Scope(b.active)
	b.first = f.net.place(b.scope, activity)
	f.net.running[entry] = b.active
	begin := game.Move{In: places(entry), Out: places(b.active, b.first), Absent: places(b.active), Pace: game.Through}
	for _, event := range activity.Boundaries {
		if !event.Reachable() {
			continue
		}
		c := newCatcher(f, event, b.active, b.scope)
		c.move.Out = places(f.entry(event))
		// The process does not exist until a task that starts it has its message.
		c.move.Bystander = activity.Instantiates
		b.catchers = append(b.catchers, c)
		begin.Out = append(begin.Out, c.firstTurn()...)
	}
	f.net.silent(activity, begin)
	return b
}

// close adds the ways out: by completing from the place where the work is finished, and by each event. It comes
// after the activity's content, which shows the events that are thrown to.
func (b *boundary) close(finished game.Place, pace game.Pace) {
	complete := game.Move{In: places(b.active, finished), Out: places(b.done), Clear: b.scope, Pace: pace}
	b.frame.net.silent(b.activity, complete)
	addOutgoing(b.frame, b.activity, b.done)
	for _, c := range b.catchers {
		if c.repeats {
			c.round = exceptionPath(c.event)
		}
		addTrigger(b.frame, c)
	}
}

// exceptionPath lists a boundary event and the nodes that a token can reach only through it.
func exceptionPath(event *flow.Node) []*flow.Node {
	shared := map[*flow.Node]bool{}
	for _, n := range event.AttachedTo.Downstream(func(next *flow.Node) bool { return next != event }) {
		shared[n] = true
	}
	// The rank keeps a path that loops back from claiming what comes before the activity.
	return event.Downstream(func(next *flow.Node) bool { return !shared[next] && next.Rank > event.Rank })
}
