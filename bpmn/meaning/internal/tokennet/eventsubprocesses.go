package tokennet

import "github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"

// declareEventSubProcesses makes a catcher of each of their start events. It comes before the frame's nodes, which
// may throw to them.
func declareEventSubProcesses(f *frame) {
	for _, n := range f.nodes {
		if !n.Handler || !n.Reachable() {
			continue
		}
		startEvents, _ := flow.Starts(n.Children)
		if len(startEvents) == 0 {
			continue
		}
		if len(f.handlers) == 0 {
			f.armed = f.net.idlePlace(f.scope)
		}
		content := &frame{net: f.net, parent: f, owner: n, nodes: n.Children, calls: f.calls, interruptible: true}
		openFrame(content, f.scope)
		for _, event := range startEvents {
			c := newCatcher(f, event, f.armed, f.scope)
			c.content = content
			c.move.Out = append(content.initialTokens(), content.entry(event))
			if !interrupts(event) {
				// Instances that could overlap run one after another.
				c.move.Absent = places(content.running)
			}
			f.handlers = append(f.handlers, c)
		}
	}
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
		f.net.pass(n, addMessages(f, n, done, f.allPhases(n)))
	}
	for _, c := range f.handlers {
		addTrigger(f, c)
	}
}
