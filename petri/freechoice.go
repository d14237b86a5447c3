package petri

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// arcsPerEffort converts the work of the search for regions to effort: so many arcs count as one state.
const arcsPerEffort = 1000

// byRegions solves an automaton by region theory, or returns nil if gateways cannot express the net.
func (s *synthesiser) byRegions(a *lts.Automaton) *Net {
	if s.effort > maxEffort {
		return nil
	}
	ts := newTransitionSystem(s.budget, a)
	// Each split repeats a task in the diagram. They may double the events, and a little more where those are few.
	regions := ts.closingRegions(2*len(ts.events) + 4)
	s.effort += ts.work / arcsPerEffort
	if regions == nil {
		return nil
	}
	f := ts.fragment(regions)
	f.joinBeforeChoosing()
	guessed := f.chooseBeforeJoining()
	f.shareLabels()
	if !s.behavesAs(f, a, guessed) {
		return nil
	}
	return f
}

// joinBeforeChoosing is the first step to a free-choice net, in which a place with several consumers is the only
// input of each, since an exclusive gateway cannot look at other tokens. Joins with the same inputs get one silent
// join, and then compete for its token. That changes no run.
func (n *Net) joinBeforeChoosing() {
	byInputs := map[string][]int{}
	for i, t := range n.Transitions {
		key := fmt.Sprint(t.In)
		byInputs[key] = append(byInputs[key], i)
	}
	for _, t := range slices.Clone(n.Transitions) {
		key := fmt.Sprint(t.In)
		rivals := byInputs[key]
		if len(t.In) < 2 || len(rivals) < 2 {
			continue
		}
		joined := []Place{n.addPlace()}
		n.add(lts.Tau, t.In, joined)
		for _, i := range rivals {
			n.Transitions[i].In = joined
		}
		delete(byInputs, key)
	}
}

// chooseBeforeJoining is the second step: where a join still competes for a token, a silent step commits the token to
// it. It reports whether there was such a place, where a token must now choose before it can know.
func (n *Net) chooseBeforeJoining() (guessed bool) {
	_, consumers := n.Arcs()
	for i, t := range slices.Clone(n.Transitions) {
		in := slices.Clone(t.In)
		for j, p := range t.In {
			if len(t.In) > 1 && len(consumers[p]) > 1 {
				in[j] = n.addPlace()
				n.step(p, lts.Tau, in[j])
				guessed = true
			}
		}
		n.Transitions[i].In = in
	}
	return guessed
}

// behavesAs plays a fragment against the automaton. Where tokens guess, every marking must be able to finish:
// that is the only way to see that no wrong guess leaves one behind.
func (s *synthesiser) behavesAs(f *Net, a *lts.Automaton, guessed bool) bool {
	net := &Net{Places: f.Places, Transitions: slices.Clip(f.Transitions)}
	net.add(lts.Tau, []Place{exit}, nil)
	// Silent steps give each state several markings: six independent ones give it 64. A net with more is given up.
	budget := s.budget.AtMost(64*a.Len() + 1024)
	graph, err := net.Graph(budget)
	if err != nil {
		return false
	}
	if guessed && !alwaysCompletes(graph) {
		return false
	}
	runs, err := graph.Minimal(budget)
	return err == nil && runs.String() == a.String()
}
