package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// markIdling finds the silent loops of a machine that no reliable step leaves, and in which it neither rests nor waits.
// To go round one is a move of the machine's own, so its view must not take it for a dead end.
func (g *group) markIdling(machine int, actions *interner[action]) {
	loopsSilently := func(e lts.Edge) bool { return g.steps[e.Label].kind == Silent && g.onCycle(&g.steps[e.Label]) }
	hasLoop := func(edges []lts.Edge) bool { return slices.ContainsFunc(edges, loopsSilently) }
	if !slices.ContainsFunc(g.local[machine].Edges, hasLoop) {
		return
	}
	reliable := withEdges(g.local[machine], func(l lts.Label) bool { return g.steps[l].reliable })
	component, count := reliable.Components()
	busy := make([]bool, count)
	for s, state := range g.machines[machine].States {
		c := component[s]
		doesMore := func(e lts.Edge) bool { return component[e.To] != c || g.steps[e.Label].kind != Silent }
		stays := state.Rest || state.Blocked || state.Cut
		busy[c] = busy[c] || stays || slices.ContainsFunc(reliable.Edges[s], doesMore)
	}
	for s, edges := range reliable.Edges {
		if busy[component[s]] {
			continue
		}
		for _, e := range edges {
			step := &g.steps[e.Label]
			step.idle = true
			step.id = lts.Label(actions.of(step.action))
		}
	}
}

func (g *group) idles(action lts.Label) bool { return action != stop && g.actions[action].idle }

func (g *group) canIdle() bool {
	return slices.ContainsFunc(g.actions, func(a action) bool { return a.idle })
}

// withIdleEnds is the graph in which a run also ends where each machine rests or idles, and nothing is left to take.
func (x *graph) withIdleEnds() *lts.Automaton {
	if !x.canIdle() {
		return &x.Automaton
	}
	ended := &lts.Automaton{Edges: x.Edges, Final: make([]bool, x.Len())}
	for s := range x.Len() {
		c := x.store.at(s)
		ends := x.quiet(c)
		for p, local := range x.local {
			rests := local.Final[c[p]] && !x.catchesNow(c, p)
			ends = ends && (rests || x.hasStep(p, int(c[p]), func(s *step) bool { return s.idle }))
		}
		ended.Final[s] = ends
	}
	return ended
}

// withIdleEnds is the graph in which a run also ends where each machine rests or idles, and none can catch a signal.
// It lacks the idle steps that stay where they are, which would keep a dead end alive.
func (y *synchronous) withIdleEnds(g *group) *lts.Automaton {
	if !g.canIdle() {
		return &y.Automaton
	}
	ended := &lts.Automaton{}
	for s, edges := range y.Edges {
		done := make([]bool, len(y.views))
		for p, view := range y.views {
			done[p] = view.Final[y.localState(s, p)]
		}
		var idles, catches bool
		ended.AddState(false)
		for _, e := range edges {
			x := y.exchanges[e.Label]
			catches = catches || x.move != stop && g.actions[x.move].kind == Catch
			if g.idles(x.move) {
				done[x.actor] = true
				idles = true
			}
			if !g.idles(x.move) || e.To != s {
				ended.AddEdge(s, e.Label, e.To)
			}
		}
		ended.Final[s] = y.Final[s] || idles && !catches && !slices.Contains(done, false)
	}
	return ended
}
