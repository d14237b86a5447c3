package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// blindChoice is a state in which the machine has silently given up an option that it seems to have. An example is
// a machine that decides by itself whether to wait for "yes" or for "no": its deterministic view takes either.
type blindChoice struct {
	subset int       // the state of the determinised machine
	member int       // the state of the machine itself
	lost   lts.Label // the action given up, or stop
}

// blindChoices finds where the machine differs from its deterministic view, at most once for each subset. Choosing
// silently among own moves makes no difference, so only states that must wait are compared with their subset.
func (d *deterministic) blindChoices() []blindChoice {
	loops := d.silentComponents()
	var found []blindChoice
	for subset, members := range d.sets {
		for _, member := range members {
			if lost, blind := d.lostOption(loops, subset, member); blind {
				found = append(found, blindChoice{subset: subset, member: member, lost: lost})
				break
			}
		}
	}
	return found
}

func (d *deterministic) choosesBlindly() bool { return len(d.blindChoices()) > 0 }

// silentComponents describes the strongly connected components of a machine's silent steps. Going round within one
// gives nothing up, so its states count as one.
type silentComponents struct {
	of []int // by state
	// By component: whether the machine can leave it without waiting, and whether it may rest in it.
	moves, rests []bool
	offered      map[componentAction]bool
}

type componentAction struct {
	component int
	action    lts.Label
}

func (d *deterministic) silentComponents() silentComponents {
	silent := &lts.Automaton{Edges: make([][]lts.Edge, d.visible.Len()), Final: d.visible.Final}
	for s, edges := range d.visible.Edges {
		for _, e := range edges {
			if e.Label == lts.Tau {
				silent.AddEdge(s, e.Label, e.To)
			}
		}
	}
	component, count := silent.Components()
	moves := make([]bool, count)
	rests := make([]bool, count)
	offered := map[componentAction]bool{}
	for s, edges := range d.visible.Edges {
		c := component[s]
		rests[c] = rests[c] || d.visible.Final[s]
		leadsToCut := len(edges) < len(d.part.local[d.index].Edges[s])
		moves[c] = moves[c] || leadsToCut
		for _, e := range edges {
			if e.Label == lts.Tau {
				moves[c] = moves[c] || component[e.To] != c
				continue
			}
			moves[c] = moves[c] || d.ownMove(e)
			offered[componentAction{component: c, action: e.Label}] = true
		}
	}
	return silentComponents{of: component, moves: moves, rests: rests, offered: offered}
}

// lostOption finds an option of the subset that the machine lacks when it waits in one of its members.
func (d *deterministic) lostOption(loops silentComponents, subset, member int) (lost lts.Label, blind bool) {
	c := loops.of[member]
	if loops.moves[c] {
		return 0, false
	}
	gone := func(e lts.Edge) bool { return !loops.offered[componentAction{component: c, action: e.Label}] }
	options := d.subsets.Edges[subset]
	for _, e := range options {
		if gone(e) && !d.ownMove(e) {
			return e.Label, true
		}
	}
	// To give up own moves and rest is to stop, which the deterministic view can do as well.
	if loops.rests[c] {
		return 0, false
	}
	if at := slices.IndexFunc(options, gone); at >= 0 {
		return options[at].Label, true
	}
	return stop, d.subsets.Final[subset]
}

// decision finds the silent step by which a blind choice is made, or nil. It walks silent steps backwards, within
// the subset, to a state that has an alternative.
func (d *deterministic) decision(choice blindChoice) *Transition {
	local := d.part.local[d.index]
	passed := map[int]bool{}
	at := choice.member
	for !passed[at] {
		passed[at] = true
		for _, from := range d.sets[choice.subset] {
			for _, e := range local.Edges[from] {
				step := &d.part.steps[e.Label]
				if e.To != at || step.kind != Silent || passed[from] {
					continue
				}
				if len(local.Edges[from]) > 1 {
					return step.source
				}
				at = from
			}
		}
	}
	return nil
}
