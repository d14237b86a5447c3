package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Net is a token net with the elements that its places and moves stand for.
type Net struct {
	game.Net
	Options Options
	Start   game.Place
	// NodeAt is the node at which a token on each place stands. It is nil for tokens that only keep account.
	NodeAt []*flow.Node
	// Throttled lists the events that could happen without end, and are held to one round at a time.
	Throttled []*flow.Node
	// Unthrown lists the events whose signal nobody throws.
	Unthrown []*flow.Node
	// Uncoded lists the throwing events without a code that go to a catcher with one.
	Uncoded []*flow.Node

	// merges holds what each watched place stands for.
	merges map[game.Place]flow.Merge
	// actions is indexed by the tags of the moves.
	actions []Action
	// running maps the place before a sub-process, or an activity with boundary events, to the one that says it runs.
	running map[game.Place]game.Place
}

// Action is what the move with the index stands for.
func (n *Net) Action(move int) Action { return n.actions[n.Moves[move].Tag] }

// Origins lists the elements at which the tokens of a marking stand, each once.
func (n *Net) Origins(m game.Marking) []*cfsm.Origin {
	var origins []*cfsm.Origin
	for _, p := range m {
		if node := n.NodeAt[p]; node != nil {
			origins = collect.AppendNew(origins, node.Origin)
		}
	}
	return origins
}

// Merges lists the merges that the watched places stand for.
func (n *Net) Merges(watched []game.Place) []flow.Merge {
	var merges []flow.Merge
	for _, p := range slices.Sorted(slices.Values(watched)) {
		merges = collect.AppendNew(merges, n.merges[p])
	}
	return merges
}
