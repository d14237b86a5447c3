package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// tails lets the partners of a branch finish before the next branch begins, where a block is the last thing that
// its machine does. What they do after their last exchange with it is then concurrent with all later branches and
// with nothing else, so it belongs inside their branch's brackets.
type tails map[lts.Label]*hub

// hub is a machine that ends with a block.
type hub struct {
	machine int
	// rank orders its states so that no step leads higher. For each other machine, last is the lowest rank at which
	// the hub deals with that machine or with one that is connected to it without the hub.
	rank, last []int
}

// tails finds the brackets that may wait, by their actions.
func (g *group) tails(views []*lts.Automaton) tails {
	found := tails{}
	if g.hasSignals() {
		return found // a signal can connect any two sides
	}
	for p, view := range views {
		uses := g.brackets(view)
		var h *hub
		for bracket, use := range uses {
			// Next and Close end a branch, so only they have something to wait for.
			block := bracket.Block()
			if bracket == lts.Open.Of(block) || !uses[lts.Close.Of(block)].endsMachine {
				continue
			}
			if h == nil {
				h = g.hub(p, view)
			}
			found[use.action] = h
		}
	}
	return found
}

// bracketUse is how a machine uses one bracket.
type bracketUse struct {
	action      lts.Label
	endsMachine bool // wherever the machine takes it
}

// brackets describes the brackets of a view. It returns nil for the usual machine, which has none.
func (g *group) brackets(view *lts.Automaton) map[lts.Label]bracketUse {
	var uses map[lts.Label]bracketUse
	for _, edges := range view.Edges {
		for _, e := range edges {
			if e.Label == stop || g.actions[e.Label].kind != Mark {
				continue
			}
			if uses == nil {
				uses = map[lts.Label]bracketUse{}
			}
			bracket := g.actions[e.Label].message
			endsHere := len(view.Edges[e.To]) == 0 && view.Final[e.To]
			soFar, known := uses[bracket]
			uses[bracket] = bracketUse{action: e.Label, endsMachine: endsHere && (soFar.endsMachine || !known)}
		}
	}
	return uses
}

func (g *group) hub(p int, view *lts.Automaton) *hub {
	side, sides := g.sides(p)
	rank, ranks := view.Components()
	last := slices.Repeat([]int{ranks}, sides)
	for s, edges := range view.Edges {
		for _, e := range edges {
			if e.Label != stop && g.actions[e.Label].peer >= 0 {
				peerSide := side[g.actions[e.Label].peer]
				last[peerSide] = min(last[peerSide], rank[s])
			}
		}
	}
	h := &hub{machine: p, rank: rank}
	for q := range g.machines {
		h.last = append(h.last, last[side[q]])
	}
	return h
}

// waits tells whether one of a state's edges moves a machine that the hub has done with.
func (h *hub) waits(at configuration, edges []lts.Edge, exchanges []exchange) bool {
	return slices.ContainsFunc(edges, func(e lts.Edge) bool {
		actor := exchanges[e.Label].actor
		return actor != h.machine && h.rank[at[h.machine]] < h.last[actor]
	})
}
