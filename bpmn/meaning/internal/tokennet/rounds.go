package tokennet

import (
	"fmt"
	"maps"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Repetition says how an activity with a marker is played.
type Repetition struct {
	Rounds   int
	Parallel bool
	// Peers are the roles of which the n-th round talks to the n-th instance.
	Peers []cfsm.Role
}

// round is where the builder is in the repeated activities round the node that it adds.
type round struct {
	instances map[cfsm.Role]int
	// path tells apart the rounds that run side by side.
	path string
}

// address lets an action speak of the instance and the event of its own round.
func (r round) address(a Action) Action {
	switch a.Kind {
	case cfsm.Send:
		a.Instance = r.instances[a.Message.To]
	case cfsm.Receive:
		a.Instance = r.instances[a.Message.From]
	case cfsm.Catch:
		a.Event += r.path
	default:
	}
	return a
}

// addRounds plays an activity so many times, and returns the place after that. With more than one round, from lies in
// a scope that is the activity's own.
func addRounds(f *frame, n *flow.Node, r Repetition, from game.Place, boundaries []*catcher) game.Place {
	if r.Rounds == 1 {
		return addNumbered(f, n, r, 1, from, boundaries)
	}
	done := f.net.beside(from, n)
	var starts, ends []game.Place
	at := from
	for number := 1; number <= r.Rounds; number++ {
		if r.Parallel {
			at = f.net.beside(from, n)
			starts = append(starts, at)
		}
		at = addNumbered(f, n, r, number, at, boundaries)
		if n.EndsEarly && (r.Parallel || number < r.Rounds) {
			at = addCompletionTest(f, n, at, done)
		}
		ends = append(ends, at)
	}
	if r.Parallel {
		f.net.silent(n, game.Move{In: places(from), Out: starts, Pace: game.Through})
	} else {
		ends = places(at)
	}
	f.net.silent(n, game.Move{In: ends, Out: places(done), Pace: game.Urgent})
	return done
}

func addNumbered(f *frame, n *flow.Node, r Repetition, number int, from game.Place, boundaries []*catcher) game.Place {
	outer := f.net.round
	f.net.round.instances = map[cfsm.Role]int{}
	maps.Copy(f.net.round.instances, outer.instances)
	for _, peer := range r.Peers {
		f.net.round.instances[peer] = number
	}
	if r.Parallel {
		f.net.round.path = fmt.Sprint(outer.path, "#", number)
	}
	after := addInstance(f, n, from, boundaries)
	f.net.round = outer
	return after
}

// addCompletionTest lets the end of a round cancel the others, and returns the place for when it does not.
func addCompletionTest(f *frame, n *flow.Node, at, done game.Place) game.Place {
	next := f.net.beside(at, n)
	f.net.add(Action{Node: n, Answer: "go on"}, game.Move{In: places(at), Out: places(next)})
	early := game.Move{In: places(at), Out: places(done), Clear: f.net.Home(at), Pace: game.Lazy}
	f.net.add(Action{Node: n, Answer: "complete early"}, early)
	return next
}

// addSideBySide lets so many instances of a process run at once. Each may start any number of times.
func addSideBySide(b *builder, g *flow.Graph, instances int) {
	var free []game.Place
	for range instances {
		p := b.place(0, nil)
		b.pass(nil, addProcess(&frame{net: b, nodes: g.Top}, p), p)
		b.pass(nil, p)
		free = append(free, p)
	}
	b.pass(nil, b.Start, free...)
	// A throttle goes by nodes, and would let one instance hold up another.
	b.throttles = nil
}
