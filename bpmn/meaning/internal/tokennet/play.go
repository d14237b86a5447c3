package tokennet

import (
	"errors"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Build translates a flow graph whose calls have been resolved.
func Build(g *flow.Graph, messaging Messaging, options Options) *Net {
	// Most nodes need two moves, and a few more start and end the process.
	expected := 2*len(g.Nodes) + 4
	net := &Net{Options: options, actions: make([]Action, 0, expected), running: map[game.Place]game.Place{}}
	net.merges = map[game.Place]flow.Merge{}
	net.Halt = g.Halt
	net.Moves = make([]game.Move, 0, expected)
	b := &builder{Net: net, messaging: messaging}
	net.Start = b.place(0, nil)
	if options.SideBySide > 0 {
		addSideBySide(b, g, options.SideBySide)
	} else {
		b.pass(nil, addProcess(&frame{net: b, nodes: g.Top}, net.Start))
	}
	b.applyThrottles()
	b.keepWaits()
	net.Settle()
	return net
}

// StateSpace is a net with its reachable markings: either as a Graph, or as Threads.
type StateSpace struct {
	*game.Graph
	Threads *game.Threads
	Net     *Net
}

// Play builds the net and explores it. A wide net is cut into threads, if the options allow that and it can be.
func Play(budget lts.Budget, g *flow.Graph, messaging Messaging, options Options) (*StateSpace, error) {
	options.atOnce = true
	net := Build(g, messaging, options)
	// Whom a signal reaches depends on all threads of a pool, so only whole machines can tell.
	if options.Threads && len(options.Signals) == 0 {
		graph, err := net.PlayNarrow(budget, net.Start, options.Reduction, options.narrowMarkings(net))
		if !errors.Is(err, lts.ErrLimit) {
			return &StateSpace{Graph: graph, Net: net}, err
		}
		options.compact = true
		compact := Build(g, messaging, options)
		threads, err := compact.Cut(budget, compact.Start, compact.restarts())
		if err == nil && len(threads.Markings) > 1 {
			return &StateSpace{Threads: threads, Net: compact}, nil
		}
	}
	graph, err := net.Play(budget, net.Start, options.Reduction)
	return &StateSpace{Graph: graph, Net: net}, err
}

// restarts pairs the place before each activity that cannot run twice at once with the one that says it runs.
func (n *Net) restarts() (pairs [][2]game.Place) {
	for _, p := range slices.Sorted(maps.Keys(n.running)) {
		if n.NodeAt[p] != nil {
			pairs = append(pairs, [2]game.Place{p, n.running[p]})
		}
	}
	return pairs
}

// Queued lists the activities for which a token can wait because they are running already.
func (s *StateSpace) Queued() (queued []*flow.Node) {
	n := s.Net
	if s.Threads != nil {
		for _, pair := range s.Threads.Together {
			queued = collect.AppendNew(queued, n.NodeAt[pair[0]])
		}
		return queued
	}
	for _, m := range s.Markings {
		for _, p := range m {
			if running, guarded := n.running[p]; guarded && n.NodeAt[p] != nil && slices.Contains(m, running) {
				queued = collect.AppendNew(queued, n.NodeAt[p])
			}
		}
	}
	return queued
}

// Merges lists the merges at which two tokens can stand at once.
func (s *StateSpace) Merges() []flow.Merge {
	if s.Threads != nil {
		return s.Net.Merges(s.Threads.Doubled)
	}
	return s.Net.Merges(s.Doubled)
}

// ClearedAway lists the places before a join whose tokens are never taken, unless that makes a deadlock.
func (s *StateSpace) ClearedAway() []game.Place {
	switch {
	case s.Threads != nil:
		return s.Threads.Unused
	case slices.Contains(s.Blocked, true):
		return nil
	}
	return s.Unused
}

// MachineThreads writes the threads for package cfsm, with the transition that stands for each action. Their Product is
// left to the caller.
func (s *StateSpace) MachineThreads(transition func(Action) cfsm.Transition) *cfsm.Threads {
	joining := map[game.Place]bool{}
	for _, p := range s.Net.Joining {
		joining[p] = true
	}
	threads := &cfsm.Threads{States: make([][]cfsm.ThreadState, len(s.Threads.Markings))}
	for t, markings := range s.Threads.Markings {
		for _, m := range markings {
			waiting := collect.Filter(m, func(p game.Place) bool { return joining[p] })
			state := cfsm.ThreadState{Rest: len(m) == 0, At: s.Net.Origins(m), Joins: s.Net.Origins(waiting)}
			threads.States[t] = append(threads.States[t], state)
		}
	}
	for _, m := range s.Threads.Moves {
		move := cfsm.JointMove{Transition: transition(s.Net.Action(int(m.Label))), Steps: m.Steps}
		threads.Moves = append(threads.Moves, move)
	}
	return threads
}
