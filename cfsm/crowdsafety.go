package cfsm

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// crowdSafety checks the crowds in turn, up to the first with an error. It does so once, unless time ran out.
func (a *Analysis) crowdSafety(ctx context.Context) Safety {
	if a.safety == nil || a.safety.Verdict == Unknown && !errors.Is(a.safety.Limit, lts.ErrLimit) && ctx.Err() == nil {
		a.safety = a.checkCrowds(ctx)
	}
	return *a.safety
}

func (a *Analysis) checkCrowds(ctx context.Context) *Safety {
	all := &Safety{Verdict: Safe}
	budget := a.budget(ctx)
	for i, templates := range a.crowds.Checked {
		one := a.checkCrowd(budget, templates)
		if i > 0 && errors.Is(one.Limit, lts.ErrLimit) {
			all.Verdict = Bounded // the verdict for the smaller crowds stands
			all.Dead = nil
			break
		}
		if errors.Is(one.Limit, lts.ErrLimit) && a.machinesStandIn(ctx) {
			break
		}
		all.mergeCrowd(one)
		if all.Verdict == Unsafe || all.Verdict == Unknown {
			break
		}
		budget = budget.AtMost(usualLimits().proofStates)
	}
	if all.Crowds == 0 {
		*all = a.safetyOfMachines(ctx)
	}
	if all.Verdict == Safe && (a.crowds.Sampled || all.Crowds == 0) {
		all.Verdict = Bounded
		all.Bound = 0
	}
	all.Proof = ""
	if all.Verdict == Safe {
		all.Proof = CompleteSearch
	}
	return all
}

// mergeCrowd adds the outcome for the next crowd. A message is dead only if it is in each.
func (s *Safety) mergeCrowd(next *Safety) {
	dead := next.Dead
	if s.Crowds > 0 {
		dead = slices.DeleteFunc(dead, func(i Interaction) bool { return !slices.Contains(s.Dead, i) })
	}
	bound := cmp.Or(next.Bound, s.Bound)
	s.merge(next)
	s.Dead = dead
	s.Bound = bound
	s.Crowds++
	if next.Piling != "" {
		s.Piling, s.Instances = next.Piling, next.Instances
	}
}

// checkCrowd adds slots until the search needs no more.
func (a *Analysis) checkCrowd(budget lts.Budget, templates []*Machine) *Safety {
	var last *Safety
	room := -1
	for _, slots := range slotCounts {
		g, err := unfold(budget, templates, slots, a.interactions)
		outcome := &Safety{Verdict: Unknown, Limit: err}
		if err == nil && g.crowd.room() == room {
			break
		}
		if err == nil {
			room = g.crowd.room()
			outcome = a.searchCrowd(budget, g)
		}
		if last != nil && errors.Is(outcome.Limit, lts.ErrLimit) {
			break
		}
		last = outcome
		if last.Piling == "" {
			break
		}
		budget = budget.AtMost(usualLimits().proofStates)
	}
	return last
}

// searchCrowd raises the bound on messages for as long as that is all that keeps the search from closing.
func (a *Analysis) searchCrowd(budget lts.Budget, g *group) *Safety {
	var last *Safety
	for _, limit := range a.options.bounds() {
		x, err := g.explore(budget, a.options.Channels, limit, stubbornSteps.in(a.options))
		outcome := x.outcome(limit, err, g.crowd.table)
		if last != nil && errors.Is(outcome.Limit, lts.ErrLimit) {
			break
		}
		last = outcome
		x.putInCrowdTerms(last)
		if last.Verdict != Bounded || !x.overflowed || x.piling != nil {
			break
		}
		budget = budget.AtMost(g.limits.proofStates)
	}
	return last
}

// putInCrowdTerms makes an outcome speak of interactions and instances, where it has letters and members.
func (x *graph) putInCrowdTerms(s *Safety) {
	exchanged := map[Interaction]bool{}
	for message := range x.exchanged() {
		exchanged[x.crowd.table[message]] = true
	}
	s.Dead = slices.DeleteFunc(s.Dead, func(i Interaction) bool { return exchanged[i] })
	slices.SortFunc(s.Dead, Interaction.Compare)
	s.Dead = slices.Compact(s.Dead)
	if !x.overflowed {
		s.Bound = 0
	}
	if s.Verdict == Bounded && x.piling != nil {
		s.Piling = x.piling.template.Role
		s.Instances = len(x.piling.slots) - 1
	}
	s.Counterexamples = x.withoutMirrors(s.Counterexamples)
	for _, example := range s.Counterexamples {
		x.nameInstances(example.Run, example.Faults)
	}
	x.nameInstances(s.Trap, nil)
}

func (g *group) memberOf(m *Machine) *member { return g.crowd.members[slices.Index(g.machines, m)] }

// withoutMirrors drops the counterexamples whose faults earlier ones have in another instance.
func (g *group) withoutMirrors(examples []Counterexample) []Counterexample {
	seen := map[faultKey]bool{}
	return slices.DeleteFunc(examples, func(example Counterexample) bool {
		known := len(seen)
		for _, f := range example.Faults {
			key := keyOf(f)
			key.machine = g.memberOf(f.Machine).template
			seen[key] = true
		}
		return len(seen) == known
	})
}

// nameInstances numbers the instances of each role that has several, in the order in which a run meets them.
func (g *group) nameInstances(run []Step, faults []Fault) {
	steps := map[*Transition]*step{}
	for i := range g.steps {
		steps[g.steps[i].source] = &g.steps[i]
	}
	counts := map[Role]int{}
	numbers := map[*member]int{}
	numberOf := func(m *member) int {
		// A machine that stands nowhere in the drawing only sends a message from a border.
		isDrawn := func(state State) bool { return len(state.At) > 0 }
		if numbers[m] == 0 && !m.spare && slices.ContainsFunc(m.template.States, isDrawn) {
			counts[m.template.Role]++
			numbers[m] = counts[m.template.Role]
		}
		return numbers[m]
	}
	for i := range run {
		s := steps[run[i].Transition]
		run[i].Instance = numberOf(g.crowd.members[s.machine])
		switch slot := g.opened(s); {
		case slot != nil:
			delete(numbers, slot)
			run[i].PeerInstance = numberOf(slot)
		case s.awaits():
			run[i].PeerInstance = numberOf(g.crowd.members[s.peer])
		case s.posts() && len(g.crowd.letters[s.message].readers) == 1:
			run[i].PeerInstance = numberOf(g.crowd.letters[s.message].readers[0])
		}
	}
	for i, f := range faults {
		if m := g.memberOf(f.Machine); f.Kind != OrphanMessage {
			faults[i].Instance = numberOf(m)
		}
	}
	for i, s := range run {
		if counts[s.Machine.Role] < 2 {
			run[i].Instance = 0
		}
		if counts[s.Peer] < 2 {
			run[i].PeerInstance = 0
		}
	}
	for i, f := range faults {
		if counts[f.Machine.Role] < 2 {
			faults[i].Instance = 0
		}
	}
}
