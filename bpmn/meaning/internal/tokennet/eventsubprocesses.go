package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// declareEventSubProcesses makes a catcher of each of their start events. It comes before the frame's nodes, which
// may throw to them.
func declareEventSubProcesses(f *frame) {
	for _, n := range f.nodes {
		if !n.Handler || !n.Reachable() {
			continue
		}
		startEvents := n.StartEvents()
		if len(startEvents) == 0 {
			continue
		}
		if len(f.handlers) == 0 {
			f.armed = f.net.idlePlace(f.scope)
		}
		content := &frame{net: f.net, parent: f, owner: n, nodes: n.Children, calls: f.calls}
		content.round = f.net.place(f.scope, nil)
		openFrame(content, f.scope)
		for _, event := range startEvents {
			c := newCatcher(f, event, f.armed, f.scope)
			c.content = content
			// It listens only once the frame has started, so it cannot be what starts it.
			c.move.Bystander = true
			// The event happens outside the content, which may still be busy with an earlier round.
			content.entries[event] = f.net.place(f.scope, event)
			c.move.Out = places(content.entry(event))
			f.handlers = append(f.handlers, c)
		}
	}
}

// addRound starts the content of an event sub-process once its start event has happened and the last round is over.
// It returns the place from which the event's token goes on.
func addRound(content *frame, event *flow.Node, happened game.Place) game.Place {
	started := content.net.place(content.scope, event)
	content.net.silent(event, game.Move{
		In:     places(happened),
		Out:    append(content.initialTokens(), content.round, started),
		Absent: places(content.round),
		Pace:   game.Urgent,
	})
	return started
}

// addEventSubProcesses adds their content, and then their triggers.
func addEventSubProcesses(f *frame) {
	var added *frame
	for _, c := range f.handlers {
		// The start events of one event sub-process are neighbours in the list.
		if c.content == added {
			continue
		}
		added = c.content
		n := c.content.owner
		done := f.net.place(f.scope, n)
		addContent(c.content, done)
		// Flows on the border of an event sub-process come after its content.
		through := addMessages(f, n, done, f.allPhases(n))
		f.net.silent(n, game.Move{In: places(through, c.content.round), Pace: game.Urgent})
	}
	for _, c := range f.handlers {
		addTrigger(f, c)
	}
}
