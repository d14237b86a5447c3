package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// frame is one instance of the nodes of a process or sub-process. A process that is called twice has two.
type frame struct {
	net    *builder
	parent *frame
	// owner is the activity or event sub-process whose content the frame is. It is nil for the whole process.
	owner *flow.Node
	nodes []*flow.Node
	calls flow.CallStack
	scope game.Scope
	// running holds a token while the frame runs, and armed while its event sub-processes may start.
	running, armed game.Place
	// round holds a token from the start of an event sub-process until the messages on its border are through.
	round game.Place
	// handlers are the start events of the frame's event sub-processes. boundaries are the events on its owner,
	// which get the errors and escalations that no handler takes.
	handlers, boundaries []*catcher

	entries    map[*flow.Node]game.Place
	joinInputs map[*flow.SequenceFlow]game.Place
}

// catcher is a boundary event, or a start event of an event sub-process.
type catcher struct {
	event *flow.Node
	// move gives the event its token, and interrupts what it must.
	move game.Move
	// scope is what the event watches over.
	scope game.Scope
	// turns has a place for each time that a timer fires, if that is counted. The next one's holds a token.
	turns []game.Place
	// repeats says that nothing but its own choice keeps the event from happening again.
	repeats bool
	// round lists the nodes that must be through before it does.
	round []*flow.Node
	// thrown says that some event of the model throws to this one.
	thrown bool
	// content is the frame of an event sub-process.
	content *frame
}

// firstTurn lists the token that the event needs from the start, if any.
func (c *catcher) firstTurn() []game.Place { return c.turns[:min(1, len(c.turns))] }

// entry is where a token waits for the node. All flows into a node share it, unless the node joins them.
func (f *frame) entry(n *flow.Node) game.Place {
	if p, known := f.entries[n]; known {
		return p
	}
	f.entries[n] = f.net.place(f.scope, n)
	return f.entries[n]
}

// targets are the places that tokens on the flows go to. A flow without an end swallows its token.
func (f *frame) targets(flows ...*flow.SequenceFlow) []game.Place {
	var out []game.Place
	for _, s := range flows {
		switch {
		case s.To == nil:
		case s.To.IsJoin():
			if _, known := f.joinInputs[s]; !known {
				f.joinInputs[s] = f.net.beside(f.entry(s.To), s.To)
				f.net.Joining = append(f.net.Joining, f.joinInputs[s])
			}
			out = append(out, f.joinInputs[s])
		default:
			out = append(out, f.entry(s.To))
		}
	}
	return out
}

// initialTokens are those that a frame holds from its start.
func (f *frame) initialTokens() []game.Place {
	tokens := places(f.running)
	if len(f.handlers) > 0 {
		tokens = append(tokens, f.armed)
	}
	for _, h := range f.handlers {
		tokens = append(tokens, h.firstTurn()...)
	}
	return tokens
}

// phases returns the node's messages before and after its content.
func (f *frame) phases(n *flow.Node) (before, after []Phase) {
	return f.net.messaging.Phases(n, f.calls)
}

// allPhases returns the node's messages where no content comes between them.
func (f *frame) allPhases(n *flow.Node) []Phase {
	before, after := f.phases(n)
	return slices.Concat(before, after)
}

// listenedTo tells whether the frame's end may be what stops an event from listening.
func (f *frame) listenedTo() bool {
	return len(f.boundaries)+len(f.handlers) > 0 || f.isEventSubProcess()
}

func (f *frame) isAdHoc() bool { return f.owner != nil && f.owner.Kind == bpmn.AdHocSubProcess }

func (f *frame) isEventSubProcess() bool { return f.owner != nil && f.owner.Handler }
