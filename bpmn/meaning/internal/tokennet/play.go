package tokennet

import (
	"errors"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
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
	ended := addProcess(&frame{net: b, nodes: g.Top}, net.Start)
	b.pass(nil, ended)
	b.applyThrottles()
	b.keepWaits()
	net.Settle()
	return net
}

// StateSpace is a net with its reachable markings.
type StateSpace struct {
	*game.Graph
	Net *Net
}

// Play builds the net and explores it. If a serial block turns out to have a thread beside it, it does so again
// without serial blocks.
func Play(budget lts.Budget, g *flow.Graph, messaging Messaging, options Options) (*StateSpace, error) {
	// A signal ties together branches and partners that share no message.
	options.Serial = options.Serial && len(options.Signals) == 0
	net := Build(g, messaging, options)
	graph, err := net.Play(budget, net.Start, options.Reduction)
	switch {
	case errors.Is(err, lts.ErrEntangled) && options.Serial:
		options.Serial = false
		return Play(budget, g, messaging, options)
	case err != nil:
		return nil, err
	}
	return &StateSpace{Graph: graph, Net: net}, nil
}
