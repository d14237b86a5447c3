package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// addNode adds the moves of one node, from its entry to the entries of its successors.
func addNode(f *frame, n *flow.Node) {
	n.Owner.Halt.Check()
	switch {
	case !n.Reachable():
	case n.Handler:
		// No flow leads to an event sub-process; see addEventSubProcesses.
	case n.Kind.IsGateway():
		addGateway(f, n)
	case n.Kind.IsEvent():
		addEvent(f, n)
	default:
		addActivity(f, n)
	}
}

// addProcess plays a process or sub-process from a place, and returns the place that gets a token when it has ended.
func addProcess(f *frame, from game.Place) game.Place {
	openFrame(f, f.net.Home(from))
	f.net.running[from] = f.running
	addStarts(f, from)
	done := f.net.beside(from, f.owner)
	addContent(f, done)
	return done
}

// openFrame gives a frame its scope, and settles what must be known before any of its nodes is added.
func openFrame(f *frame, around game.Scope) {
	f.entries = make(map[*flow.Node]game.Place, len(f.nodes))
	f.joinInputs = map[*flow.SequenceFlow]game.Place{}
	f.running = f.net.place(around, nil)
	f.scope = f.net.Scope(f.running)
	declareEventSubProcesses(f)
}

// addStarts adds the ways to start a frame. One that is running cannot start again until it has ended.
func addStarts(f *frame, from game.Place) {
	start := func(pace game.Pace, entries ...game.Place) {
		f.net.silent(f.owner, game.Move{
			In:     places(from),
			Out:    append(f.initialTokens(), entries...),
			Absent: places(f.running),
			Pace:   pace,
		})
	}
	alternatives, sources := flow.Starts(f.nodes)
	if f.owner != nil && f.owner.Callee != nil {
		alternatives = flow.CalledStarts(alternatives)
	}
	if f.owner == nil && f.net.Options.Starts != nil {
		alternatives = collect.Filter(alternatives, f.net.Options.Starts)
	}
	if len(alternatives) > 0 {
		// The start event that happens first makes the choice.
		for _, n := range alternatives {
			start(game.Deferred, f.entry(n))
		}
		return
	}
	var entries []game.Place
	for _, n := range sources {
		if f.isAdHoc() {
			entries = append(entries, addSkip(f, n))
		} else {
			entries = append(entries, f.entry(n))
		}
	}
	start(game.Usual, entries...)
}

// addSkip returns a place whose token may enter the node, or vanish.
func addSkip(f *frame, n *flow.Node) game.Place {
	choice := f.net.beside(f.entry(n), n)
	f.net.pass(n, choice, f.entry(n))
	skip := game.Move{In: places(choice)}
	if f.listenedTo() {
		skip.Pace = game.Lazy
	}
	f.net.silent(n, skip)
	return choice
}

// addContent adds the frame's nodes, and the move that ends the frame when no token is left in it.
func addContent(f *frame, done game.Place) {
	first := len(f.net.Moves)
	for _, n := range f.nodes {
		addNode(f, n)
	}
	watchMerges(f)
	end := game.Move{In: places(f.running), Out: places(done), Empty: f.scope, Clear: f.scope}
	if f.listenedTo() {
		// Events may fire until the last token has gone, and no longer. If there never is one, the end takes its time.
		delayLastSteps(f, f.net.Moves[first:])
		end.Pace = game.Lazy
		if slices.ContainsFunc(f.nodes, func(n *flow.Node) bool { return n.Reachable() && !n.Handler }) {
			end.Pace = game.Urgent
		}
	}
	addEventSubProcesses(f)
	f.net.silent(f.owner, end)
}

// delayLastSteps lets the moves that take a token out of the frame race with the events that listen.
func delayLastSteps(f *frame, moves []game.Move) {
	for i, m := range moves {
		isLast := len(m.Out) == 0 && f.net.Home(m.In[0]) == f.scope
		if isLast && (m.Pace == game.Usual || m.Pace == game.Through) {
			moves[i].Pace = game.Lazy
		}
	}
}

// watchMerges has the game look out for two tokens where branches meet without a join.
func watchMerges(f *frame) {
	for _, merge := range flow.UnjoinedMerges(f.nodes) {
		entry := f.entry(merge.At)
		if _, known := f.net.merges[entry]; !known {
			f.net.merges[entry] = merge
			f.net.Watched = append(f.net.Watched, entry)
		}
	}
}
