package game

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// release says that a reliable move from a state takes a token off a Joining place.
type release struct {
	state int
	place Place
}

// markBlocked finds the states with a token on a Joining place that no reliable run takes, or leaves behind for good.
// A time-out that clears the token only to bring it back to the same join is thus no way out.
func markBlocked(g *Graph, n *Net, releases []release) {
	if len(n.Joining) == 0 {
		return
	}
	reliable := reliableEdges(g, n.Moves)
	over := slices.Clone(g.Final)
	if g.Cut != noCut {
		over[g.Cut] = true
	}
	mayEnd := reliable.CanReach(over)
	suspects := map[Place]bool{}
	for s, m := range g.Markings {
		if !mayEnd[s] {
			for _, p := range m {
				suspects[p] = true
			}
		}
	}
	for _, p := range n.Joining {
		if !suspects[p] {
			continue
		}
		n.Halt.Check()
		waits := make([]bool, g.Len())
		for s, m := range g.Markings {
			waits[s] = m.has(p)
		}
		free := reliable.CanReach(waits)
		for s, mayWait := range free {
			free[s] = !mayWait
		}
		for _, r := range releases {
			free[r.state] = free[r.state] || r.place == p
		}
		for s, mayGetFree := range reliable.CanReach(free) {
			g.Blocked[s] = g.Blocked[s] || waits[s] && !mayGetFree
		}
	}
}

// unusedPlaces lists those of the marked places whose tokens are only ever cleared away, or stay. It is empty for a
// graph that is cut off.
func unusedPlaces(g *Graph, joining []bool, releases []release) (unused []Place) {
	if g.Cut != noCut {
		return nil
	}
	open := slices.Clone(joining)
	for _, r := range releases {
		open[r.place] = false
	}
	for _, m := range g.Markings {
		for _, p := range m {
			if open[p] {
				open[p] = false
				unused = append(unused, p)
			}
		}
	}
	return unused
}

// reliableEdges is the graph without its unreliable moves. It shares what it can.
func reliableEdges(g *Graph, moves []Move) *lts.Automaton {
	unreliable := func(e lts.Edge) bool { return moves[e.Label].Unreliable }
	edges := slices.Clone(g.Edges)
	for s, out := range edges {
		if slices.ContainsFunc(out, unreliable) {
			edges[s] = slices.DeleteFunc(slices.Clone(out), unreliable)
		}
	}
	return &lts.Automaton{Edges: edges, Final: g.Final}
}
