package petri

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

const (
	// maxDepth stops the descent if taking an automaton apart keeps producing new zones.
	maxDepth = 200
	// maxEffort bounds the states spent on alternatives that only make the net smaller.
	maxEffort = 200_000
	// maxTransitions is far beyond what anyone can read.
	maxTransitions = 200_000
	// copyPenalty weighs the cost of a state-by-state copy. That lists the orders of concurrent steps, which is hard
	// to read, so it must be much shorter to win.
	copyPenalty = 2
)

// synthesiser solves automata into fragments.
type synthesiser struct {
	macros
	budget lts.Budget
	// solved has the macro for each minimal automaton, by its dump.
	solved map[string]lts.Label
	// depth and effort count against maxDepth and maxEffort.
	depth, effort int
	// err says that the budget ran out. The fragments from then on are stand-ins, which let the descent unwind.
	err error
}

// Synthesise returns a free-choice net with exactly the runs of a minimal automaton, and with no dead end.
func Synthesise(budget lts.Budget, runs *lts.Nested) (*Net, error) {
	s := &synthesiser{budget: budget, solved: map[string]lts.Label{}}
	if labels := runs.Labels(); len(labels) > 0 {
		s.firstMacro = labels[len(labels)-1] + 1
	}
	whole := s.solveNested(runs)
	if err := cmp.Or(s.err, budget.Check(0)); err != nil {
		return nil, err
	}
	if s.cost(whole) > maxTransitions {
		return nil, lts.ErrLimit
	}
	net := newFragment()
	s.expand(net, whole, entry, exit)
	net.add(lts.Tau, []Place{exit}, nil)
	net.prune()
	// Parts that were solved apart may end in the same steps.
	for shared := true; shared; shared = net.shareLabels() {
		if err := net.simplify(budget); err != nil {
			return nil, err
		}
	}
	return net, nil
}

// solveNested makes each block a macro that forks into its branches, and solves the automaton over those macros.
func (s *synthesiser) solveNested(runs *lts.Nested) lts.Label {
	if runs.Len() == 0 {
		return s.define(newFragment())
	}
	renamed := map[lts.Label]lts.Label{}
	for _, label := range runs.Alphabet() {
		if label >= 0 { // the labels of blocks are negative
			renamed[label] = label
			continue
		}
		var branches []lts.Label
		for _, branch := range runs.Blocks[label] {
			branches = append(branches, s.solveNested(branch))
		}
		renamed[label] = s.define(s.block(branches, runs.Shapes[label]))
	}
	return s.solve(runs.Relabel(func(l lts.Label) lts.Label { return renamed[l] }))
}

// minimal minimises an automaton. Out of budget, it sets s.err and returns the automaton of the empty run.
func (s *synthesiser) minimal(a *lts.Automaton) *lts.Automaton {
	var minimal *lts.Automaton
	err := s.budget.Check(0)
	if err == nil {
		minimal, err = a.Minimal(s.budget)
	}
	if err != nil {
		s.err = err
		return &lts.Automaton{Edges: [][]lts.Edge{nil}, Final: []bool{true}}
	}
	return minimal
}

// solve returns a macro that stands for the runs of the automaton.
func (s *synthesiser) solve(a *lts.Automaton) lts.Label {
	a = s.minimal(a)
	key := a.String()
	if macro, known := s.solved[key]; known {
		return macro
	}
	s.depth++
	macro := s.define(s.decompose(a))
	s.depth--
	s.solved[key] = macro
	return macro
}

// decompose finds a fragment for a minimal automaton, by the steps that the package's documentation lists.
func (s *synthesiser) decompose(a *lts.Automaton) *Net {
	zone, macroCommutes := s.firstZone(a)
	if zone == nil || s.depth > maxDepth || s.err != nil {
		return stateMachine(s.budget, a)
	}
	if stages := cut(a); len(stages) > 1 {
		return s.sequence(stages)
	}
	if macroCommutes {
		// Products and regions would take the macro's diamond for concurrency.
		return s.contracted(a, zone)
	}
	if factors := s.factors(a); len(factors) > 1 {
		var branches []lts.Label
		for _, factor := range factors {
			branches = append(branches, s.solve(factor))
		}
		return s.parallel(branches)
	}
	if zone.covers(a) {
		return s.cheapest(a, s.repeated, s.optional, s.byRegions, s.byOccurrence)
	}
	contracted := func(a *lts.Automaton) *Net { return s.contracted(a, zone) }
	return s.cheapest(a, contracted, s.byRegions)
}

// strategy solves an automaton, or returns nil if it does not apply.
type strategy func(*lts.Automaton) *Net

// cheapest tries strategies until one repeats no label. Failing that, it takes the cheapest result, or a state machine.
func (s *synthesiser) cheapest(a *lts.Automaton, strategies ...strategy) *Net {
	var best *Net
	mayNotEnd := !alwaysCompletes(a)
	for _, try := range strategies {
		f := try(a)
		if f == nil || mayNotEnd && f.strandsToken(s.budget.AtMost(maxEffort)) {
			continue
		}
		if best == nil || s.fragmentCost(f) < s.fragmentCost(best) {
			best = f
		}
		if s.fragmentCost(best) <= s.leastCost(a) {
			return best
		}
	}
	copied := stateMachine(s.budget, a)
	if best == nil || copyPenalty*s.fragmentCost(copied) < s.fragmentCost(best) {
		return copied
	}
	return best
}
