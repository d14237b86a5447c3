package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// A fragment is a net whose runs lead from a token on entry to a token on exit and nothing else.
const (
	entry Place = iota
	exit
)

func newFragment() *Net { return &Net{Places: 2} }

const (
	// maxDepth stops the descent if taking an automaton apart keeps producing new zones.
	maxDepth = 200
	// maxEffort bounds the states spent on alternatives that only make the net smaller.
	maxEffort = 200_000
	// maxTransitions is far beyond what anyone can read.
	maxTransitions = 200_000
)

// synthesiser solves automata into fragments. A solved fragment gets a label, so that larger ones can use it as a step.
type synthesiser struct {
	budget        lts.Budget
	firstMacro    lts.Label
	macros        []*Net
	tasks         []int // for each macro, its labelled transitions when written out
	solved        map[string]lts.Label
	depth, effort int
	err           error
}

// Synthesise returns a free-choice net with exactly the runs of a minimal automaton, and with no dead end.
func Synthesise(budget lts.Budget, runs *lts.Nested) (*Net, error) {
	s := &synthesiser{budget: budget, solved: map[string]lts.Label{}}
	if labels := runs.Labels(); len(labels) > 0 {
		s.firstMacro = labels[len(labels)-1] + 1
	}
	whole := s.nested(runs)
	if s.err != nil {
		return nil, s.err
	}
	if s.cost(whole) > maxTransitions {
		return nil, lts.ErrLimit
	}
	net := newFragment()
	s.expand(net, whole, entry, exit)
	net.add(lts.Tau, []Place{exit}, nil)
	net.prune()
	// Parts that were solved apart may end in the same steps.
	for net.simplify(); net.shareLabels(); {
		net.simplify()
	}
	return net, nil
}

func (s *synthesiser) nested(runs *lts.Nested) lts.Label {
	if runs.Len() == 0 {
		return s.define(newFragment())
	}
	macro := map[lts.Label]lts.Label{}
	for _, label := range runs.Alphabet() {
		if macro[label] = label; label < 0 {
			var branches []lts.Label
			for _, branch := range runs.Blocks[label] {
				branches = append(branches, s.nested(branch))
			}
			macro[label] = s.define(s.parallel(branches))
		}
	}
	return s.solve(runs.Relabel(func(l lts.Label) lts.Label { return macro[l] }))
}

func (s *synthesiser) define(fragment *Net) lts.Label {
	s.macros, s.tasks = append(s.macros, fragment), append(s.tasks, s.costOf(fragment))
	return s.firstMacro + lts.Label(len(s.macros)-1)
}

// cost is the number of tasks that a label stands for.
func (s *synthesiser) cost(label lts.Label) int {
	switch {
	case label == lts.Tau:
		return 0
	case label < s.firstMacro:
		return 1
	}
	return s.tasks[label-s.firstMacro]
}

func (s *synthesiser) costOf(fragment *Net) int {
	total := 0
	for _, t := range fragment.Transitions {
		total = min(total+s.cost(t.Label), maxTransitions+1)
	}
	return total
}

// leastCost is the cost of a fragment in which each of the automaton's labels appears once.
func (s *synthesiser) leastCost(a *lts.Automaton) int {
	total := 0
	for _, label := range a.Alphabet() {
		total += s.cost(label)
	}
	return total
}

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

// solve returns a label that stands for the runs of the automaton.
func (s *synthesiser) solve(a *lts.Automaton) lts.Label {
	a = s.minimal(a)
	key := a.String()
	if label, known := s.solved[key]; known {
		return label
	}
	s.depth++
	s.solved[key] = s.define(s.fragment(a))
	s.depth--
	return s.solved[key]
}

func (s *synthesiser) fragment(a *lts.Automaton) *Net {
	zone, whole, tangled := s.firstZone(a)
	if zone == nil || s.depth > maxDepth || s.err != nil {
		return stateMachine(a)
	}
	if stages := cut(a); len(stages) > 1 {
		f, at := newFragment(), entry
		for _, stage := range stages {
			next := f.place()
			f.step(at, s.solve(stage), next)
			at = next
		}
		f.step(at, lts.Tau, exit)
		return f
	}
	if tangled {
		return s.contracted(a, zone)
	}
	if factors := s.factors(a); len(factors) > 1 {
		var branches []lts.Label
		for _, factor := range factors {
			branches = append(branches, s.solve(factor))
		}
		return s.parallel(branches)
	}
	attempts := []func(*lts.Automaton) *Net{s.repeated, s.optional, s.byRegions, s.byOccurrence}
	if !whole {
		attempts = []func(*lts.Automaton) *Net{func(a *lts.Automaton) *Net { return s.contracted(a, zone) }, s.byRegions}
	}
	var best *Net
	for _, attempt := range attempts {
		if f := attempt(a); f != nil && (best == nil || s.costOf(f) < s.costOf(best)) {
			best = f
		}
		if best != nil && s.costOf(best) <= s.leastCost(a) {
			return best
		}
	}
	// Lists of orders are hard to read, so they must be much shorter to win.
	if copied := stateMachine(a); best == nil || 2*s.costOf(copied) < s.costOf(best) {
		return copied
	}
	return best
}

// parallel forks into the branches and joins them. If one never ends there is nothing to join.
func (s *synthesiser) parallel(branches []lts.Label) *Net {
	f := newFragment()
	var starts, ends []Place
	for _, branch := range branches {
		starts, ends = append(starts, f.place()), append(ends, f.place())
		f.step(starts[len(starts)-1], branch, ends[len(ends)-1])
	}
	f.add(lts.Tau, []Place{entry}, starts)
	if !slices.ContainsFunc(branches, s.endless) {
		f.add(lts.Tau, ends, []Place{exit})
		return f
	}
	for _, end := range ends {
		f.add(lts.Tau, []Place{end}, nil)
	}
	return f
}

func (s *synthesiser) endless(label lts.Label) bool {
	return label >= s.firstMacro && !s.macros[label-s.firstMacro].markable(func(t Transition) bool { return !s.endless(t.Label) })[exit]
}

// expand writes out a label between two places of the net.
func (s *synthesiser) expand(net *Net, label lts.Label, from, to Place) {
	if label < s.firstMacro {
		net.step(from, label, to)
		return
	}
	f, offset := s.macros[label-s.firstMacro], Place(net.Places)
	net.Places += f.Places
	shift := func(places []Place) []Place {
		shifted := make([]Place, len(places))
		for i, p := range places {
			shifted[i] = p + offset
		}
		return shifted
	}
	net.step(from, lts.Tau, entry+offset)
	for _, t := range f.Transitions {
		if t.Label < s.firstMacro {
			net.add(t.Label, shift(t.In), shift(t.Out))
			continue
		}
		before, after := net.place(), net.place()
		net.add(lts.Tau, shift(t.In), []Place{before})
		s.expand(net, t.Label, before, after)
		net.add(lts.Tau, []Place{after}, shift(t.Out))
	}
	net.step(exit+offset, lts.Tau, to)
}
