package cfsm

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Verdict is the answer to "is it safe?".
type Verdict string

const (
	// Safe is proved for buffers of any size.
	Safe Verdict = "safe"
	// Bounded is no error up to a bound, and no proof beyond it.
	Bounded Verdict = "bounded"
	// Unknown is a search that reached its limit on states or time.
	Unknown Verdict = "unknown"
	// Unsafe comes with a run that leads to an error.
	Unsafe Verdict = "unsafe"
)

// Proof names the argument behind a Safe verdict.
type Proof string

const (
	// CompleteSearch is a search that closed without meeting a bound.
	CompleteSearch Proof = "complete-search"
	// SessionCompatibility is the theorem of Deniélou and Yoshida.
	SessionCompatibility Proof = "session-compatibility"
	// KMultipartyCompatibility is the theorem of Lange and Yoshida.
	KMultipartyCompatibility Proof = "k-multiparty-compatibility"
)

// Safety is the outcome of the search for errors.
type Safety struct {
	Verdict Verdict
	Proof   Proof
	// Bound is the buffer bound of a Bounded verdict, or the k of a proof by k-multiparty compatibility. It is 0 for a
	// verdict that only the number of instances bounds.
	Bound int
	// Cut says that the search met a Cut state.
	Cut             bool
	Counterexamples []Counterexample
	// Endless says that some run without an error can never finish.
	Endless bool
	// Trap is such a run, up to its loop, if the search has met one.
	Trap []Step
	// Dead lists the messages that are never sent, as far as the search can tell.
	Dead []Interaction
	// Limit is why an Unknown search stopped: [lts.ErrLimit] or the context's error.
	Limit error
	// States counts the configurations searched, or the nodes of their sets.
	States int
	// Crowds counts those of Crowds.Checked that the verdict covers.
	Crowds int
	// Piling, unless empty, is a role of which one starter can have more than Instances running. More were not
	// searched.
	Piling    Role
	Instances int
}

// Safety decides whether, from every reachable configuration, each message sent can still be received and each
// machine that may not rest can still move, both without Uncaused steps.
func (a *Analysis) Safety(ctx context.Context) Safety {
	if a.crowds != nil {
		return a.crowdSafety(ctx)
	}
	return a.safetyOfMachines(ctx)
}

func (a *Analysis) safetyOfMachines(ctx context.Context) Safety {
	all := Safety{Verdict: Safe, Proof: CompleteSearch}
	for _, p := range a.parts {
		all.merge(p.checkSafety(a.budget(ctx), a.options))
	}
	if all.Verdict != Safe {
		all.Proof = ""
	}
	slices.SortFunc(all.Dead, Interaction.Compare)
	return all
}

func (v Verdict) severity() int { return slices.Index([]Verdict{Safe, Bounded, Unknown, Unsafe}, v) }

// order is the place of a proof in the order in which they are tried.
func (p Proof) order() int {
	return slices.Index([]Proof{CompleteSearch, SessionCompatibility, KMultipartyCompatibility}, p)
}

// merge adds the outcome for one group. The system has the worst verdict of its groups, and the last proof needed.
func (s *Safety) merge(part *Safety) {
	switch {
	case part.Verdict.severity() > s.Verdict.severity():
		s.Verdict = part.Verdict
		s.Bound = part.Bound
	case part.Verdict != s.Verdict:
		// The bound belongs to the worse verdict.
	case s.Verdict == Bounded:
		s.Bound = min(s.Bound, part.Bound) // up to which all groups were searched
	default:
		s.Bound = max(s.Bound, part.Bound) // a k that serves all groups
	}
	if part.Proof.order() > s.Proof.order() {
		s.Proof = part.Proof
	}
	if s.Trap == nil {
		s.Trap = part.Trap
	}
	s.Counterexamples = append(s.Counterexamples, part.Counterexamples...)
	s.Dead = append(s.Dead, part.Dead...)
	s.Cut = s.Cut || part.Cut
	s.Endless = s.Endless || part.Endless
	s.Limit = cmp.Or(s.Limit, part.Limit)
	s.States += part.States
}

// bounds lists the bounds to try. Each search starts afresh, so they double: the earlier ones cost little beside
// the last.
func (o Options) bounds() []bound {
	if o.Bound > 0 {
		return []bound{{messages: o.Bound}}
	}
	return []bound{
		{messages: 2, cyclicOnly: true},
		{messages: 4, cyclicOnly: true},
		{messages: 8, cyclicOnly: true},
		{messages: 16, cyclicOnly: true},
	}
}

// checkSafety searches, and tries the theorems where that settles nothing. It does so only once, unless time ran out
// and there is more now.
func (p *part) checkSafety(budget lts.Budget, options Options) *Safety {
	timeIsUp := func() bool { return budget.Check(0) != nil }
	if p.safety != nil && (!p.interrupted || timeIsUp()) {
		return p.safety
	}
	p.safety = p.decideSafety(budget, options)
	unsettled := p.safety.Verdict == Bounded || errors.Is(p.safety.Limit, lts.ErrLimit)
	if unsettled && !p.safety.Cut && !p.hasThreads() {
		p.prove(budget, options)
	}
	p.interrupted = p.safety.Verdict != Safe && p.safety.Verdict != Unsafe && timeIsUp()
	return p.safety
}

// boundMatters is false if the bounds that are tried in turn limit nothing, so that they all give the same graph.
func (g *group) boundMatters() bool {
	return slices.ContainsFunc(g.channels, func(c channel) bool { return c.cyclic }) ||
		slices.ContainsFunc(g.events, func(e event) bool { return e.cyclic })
}

// search raises the bound until the verdict is other than Bounded. It leaves the graph of its verdict in p.graph.
func (p *part) search(budget lts.Budget, options Options) *Safety {
	if err := p.multiplyOut(budget); err != nil {
		return &Safety{Verdict: Unknown, Limit: err}
	}
	var last *Safety
	for _, limit := range options.bounds() {
		x, err := p.explore(budget, options.Channels, limit, stubbornSteps.in(options))
		outcome := x.outcome(limit, err, p.interactions)
		if last != nil && errors.Is(outcome.Limit, lts.ErrLimit) {
			break // the verdict for the smaller bound stands
		}
		last = outcome
		p.graph = x
		if err != nil || last.Verdict == Unknown {
			p.graph = nil
		}
		if last.Verdict != Bounded || !p.boundMatters() {
			break
		}
		budget = budget.AtMost(p.limits.proofStates)
	}
	return last
}

// outcome says what one search shows, given the error that stopped it, if any.
func (x *graph) outcome(limit bound, stopped error, interactions []Interaction) *Safety {
	s := &Safety{Verdict: Bounded, Bound: limit.messages, Cut: x.cut, States: x.Len()}
	// Part of a graph can still prove an error. But when time is up, there is none left to look for one.
	if stopped == nil || errors.Is(stopped, lts.ErrLimit) {
		faulty, trap := x.classifyBottoms(interactions)
		s.Counterexamples = x.counterexamples(faulty, interactions)
		if trap >= 0 {
			s.Endless = true
			s.Trap = x.run(x.ShortestPaths().To(trap))
		}
		stopped = cmp.Or(x.timeIsUp(), stopped) // the look may have been cut short
	}
	closed := x.closed()
	switch {
	case len(s.Counterexamples) > 0:
		s.Verdict = Unsafe
	case stopped != nil:
		s.Verdict = Unknown
		s.Limit = stopped
	case closed:
		s.proved(CompleteSearch, 0)
	}
	if closed {
		s.Dead = x.unsent(interactions)
	}
	return s
}

// proved makes the verdict Safe. Only k-multiparty compatibility has a k other than 0.
func (s *Safety) proved(proof Proof, k int) {
	s.Verdict = Safe
	s.Proof = proof
	s.Bound = k
	s.Limit = nil
}

// unsent lists the group's messages that no run sends.
func (x *graph) unsent(interactions []Interaction) []Interaction {
	return x.messagesBeside(x.exchanged(), interactions)
}

// exchanged is the set of the messages that some run sends.
func (x *graph) exchanged() map[lts.Label]bool {
	seen := map[lts.Label]bool{}
	for _, edges := range x.Edges {
		for _, e := range edges {
			// Receives count too, since an open message has no send.
			if s := &x.steps[e.Label]; s.kind.carriesMessage() {
				seen[s.message] = true
			}
		}
	}
	return seen
}

// messagesBeside lists the group's messages that have not been seen. It adds them to seen.
func (g *group) messagesBeside(seen map[lts.Label]bool, interactions []Interaction) []Interaction {
	var dead []Interaction
	for _, a := range g.actions {
		if a.kind.carriesMessage() && !seen[a.message] {
			seen[a.message] = true
			dead = append(dead, interactions[a.message])
		}
	}
	return dead
}
