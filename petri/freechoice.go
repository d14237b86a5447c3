package petri

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// byRegions solves an automaton by region theory, or returns nil if gateways cannot express the net.
func (s *synthesiser) byRegions(a *lts.Automaton) *Net {
	if s.effort > maxEffort {
		return nil
	}
	ts := newTransitionSystem(a)
	regions := ts.places(2*len(ts.events) + 4)
	if s.effort += ts.work / 1000; regions == nil {
		return nil
	}
	f := ts.fragment(regions)
	guessed := f.freeChoice()
	f.shareLabels()
	if !s.behavesAs(f, a, guessed) {
		return nil
	}
	return f
}

// freeChoice rewrites the net so that a place with several consumers is the only input of each, since an exclusive
// gateway cannot look at other tokens. It reports whether some token must now choose before it can know.
func (n *Net) freeChoice() (guessed bool) {
	sharing := map[string][]int{}
	for i, t := range n.Transitions {
		sharing[fmt.Sprint(t.In)] = append(sharing[fmt.Sprint(t.In)], i)
	}
	for _, t := range slices.Clone(n.Transitions) {
		if rivals := sharing[fmt.Sprint(t.In)]; len(t.In) > 1 && len(rivals) > 1 {
			joined := []Place{n.place()}
			n.add(lts.Tau, t.In, joined)
			for _, i := range rivals {
				n.Transitions[i].In = joined
			}
			delete(sharing, fmt.Sprint(t.In))
		}
	}
	_, consumers := n.Arcs()
	for i, t := range slices.Clone(n.Transitions) {
		in := slices.Clone(t.In)
		for j, p := range t.In {
			if len(t.In) > 1 && len(consumers[p]) > 1 {
				in[j], guessed = n.place(), true
				n.step(p, lts.Tau, in[j])
			}
		}
		n.Transitions[i].In = in
	}
	return guessed
}

// behavesAs plays a fragment against the automaton. Where tokens guess, every marking must be able to finish:
// that is the only way to see that no wrong guess leaves one behind.
func (s *synthesiser) behavesAs(f *Net, a *lts.Automaton, guessed bool) bool {
	closed := &Net{Places: f.Places, Transitions: append(slices.Clip(f.Transitions), Transition{lts.Tau, []Place{exit}, nil})}
	budget := s.budget.AtMost(64*a.Len() + 1024)
	graph, err := closed.Graph(budget)
	if err != nil || guessed && slices.Contains(graph.CanReach(graph.Final), false) {
		return false
	}
	runs, err := graph.Minimal(budget)
	return err == nil && runs.String() == a.String()
}
