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
	// Bound is the buffer bound of a Bounded verdict, or the k of a proof by k-multiparty compatibility.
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
	// States counts the configurations searched.
	States int
}

// Safety decides whether, from every reachable configuration, each message sent can still be received and each
// machine that may not rest can still move.
func (a *Analysis) Safety(ctx context.Context) Safety {
	worst := []Verdict{Safe, Bounded, Unknown, Unsafe}
	deepest := []Proof{"", CompleteSearch, SessionCompatibility, KMultipartyCompatibility}
	all := Safety{Verdict: Safe, Proof: CompleteSearch}
	for _, p := range a.parts {
		s := p.checkSafety(a.budget(ctx), a.options)
		switch cmp.Compare(slices.Index(worst, s.Verdict), slices.Index(worst, all.Verdict)) {
		case 1:
			all.Verdict, all.Bound = s.Verdict, s.Bound
		case 0:
			if s.Verdict == Bounded {
				all.Bound = min(all.Bound, s.Bound)
			} else {
				all.Bound = max(all.Bound, s.Bound)
			}
		}
		if slices.Index(deepest, s.Proof) > slices.Index(deepest, all.Proof) {
			all.Proof = s.Proof
		}
		all.Counterexamples = append(all.Counterexamples, s.Counterexamples...)
		if all.Trap == nil {
			all.Trap = s.Trap
		}
		all.Dead = append(all.Dead, s.Dead...)
		all.Cut, all.Endless = all.Cut || s.Cut, all.Endless || s.Endless
		all.Limit, all.States = cmp.Or(all.Limit, s.Limit), all.States+s.States
	}
	if all.Verdict != Safe {
		all.Proof = ""
	}
	slices.SortFunc(all.Dead, Interaction.Compare)
	return all
}

// proofStates limits each attempt to improve on a Bounded verdict, which stands if the attempt runs out.
const proofStates = 150_000

func (o Options) bounds() []bound {
	if o.Bound > 0 {
		return []bound{{messages: o.Bound}}
	}
	return []bound{{2, true}, {4, true}, {8, true}, {16, true}}
}

func (p *part) checkSafety(budget lts.Budget, options Options) *Safety {
	if p.safety == nil {
		p.safety = p.search(budget, options)
		if s := p.safety; (s.Verdict == Bounded || errors.Is(s.Limit, lts.ErrLimit)) && !s.Cut {
			p.prove(budget, options)
		}
	}
	return p.safety
}

func (p *part) search(budget lts.Budget, options Options) *Safety {
	how := stubbornSteps
	if options.Plain {
		how = everyStep
	}
	var s *Safety
	for _, limit := range options.bounds() {
		x, err := p.explore(budget, options.Channels, limit, how)
		next := &Safety{Verdict: Bounded, Bound: limit.messages, Cut: x.cut, States: x.Len()}
		if err == nil || errors.Is(err, lts.ErrLimit) {
			var trap int
			next.Counterexamples, trap = x.counterexamples(p.interactions)
			if next.Endless = trap >= 0; next.Endless {
				next.Trap = x.run(x.ShortestPaths().To(trap))
			}
		}
		closed := !slices.Contains(x.frontier, true)
		switch {
		case len(next.Counterexamples) > 0:
			next.Verdict = Unsafe
		case errors.Is(err, lts.ErrLimit) && s != nil:
			return s
		case err != nil:
			next.Verdict, next.Limit = Unknown, err
		case closed:
			next.Verdict, next.Proof, next.Bound = Safe, CompleteSearch, 0
		}
		if closed {
			next.Dead = x.unsent(p.interactions)
		}
		if s, p.graph = next, x; err != nil {
			p.graph = nil
		}
		if s.Verdict != Bounded || !slices.ContainsFunc(p.channels, func(c channel) bool { return c.cyclic }) {
			break
		}
		budget = budget.AtMost(proofStates)
	}
	return s
}

// unsent lists the group's messages that no run sends.
func (x *graph) unsent(interactions []Interaction) []Interaction {
	sent := map[lts.Label]bool{}
	for _, edges := range x.Edges {
		for _, e := range edges {
			if s := &x.steps[e.Label]; s.kind == Send || s.kind == Receive {
				sent[s.message] = true
			}
		}
	}
	var dead []Interaction
	for _, a := range x.actions {
		if (a.kind == Send || a.kind == Receive) && !sent[a.message] {
			sent[a.message], dead = true, append(dead, interactions[a.message])
		}
	}
	return dead
}

// prove tries the theorems on a group in which the search found no error.
func (p *part) prove(budget lts.Budget, options Options) {
	if options.Channels == Unordered || options.Channels == Mailbox && p.mayPassOver() ||
		slices.ContainsFunc(p.channels, func(c channel) bool { return c.register }) || p.hasCut() {
		return
	}
	s := p.safety
	if violations, err := p.checkCompatibility(budget); err == nil && len(violations) == 0 {
		s.Verdict, s.Proof, s.Bound, s.Limit = Safe, SessionCompatibility, 0, nil
		s.Endless = slices.Contains(p.synchronous.CanReach(p.synchronous.Final), false)
		return
	}
	if k, x, _ := p.leastK(budget.AtMost(proofStates), s.Bound); k > 0 {
		s.Verdict, s.Proof, s.Bound, s.Limit = Safe, KMultipartyCompatibility, k, nil
		s.Endless = slices.Contains(x.CanReach(x.Final), false)
	}
}

func (g *group) hasCut() bool {
	return slices.ContainsFunc(g.steps, func(s step) bool { return g.machines[s.machine].States[s.to].Cut })
}

// mayPassOver is false if mailboxes behave as FIFO channels do, given that the group is safe with those. The oldest
// message on a channel is then always one that its receiver can take next from it. So it can be passed over only
// where it is not awaited yet, and only by an awaited one that its sender can send after it.
func (g *group) mayPassOver() bool {
	sentTo := map[lts.Label][]int{}
	for _, s := range g.steps {
		if s.posts() {
			sentTo[s.message] = append(sentTo[s.message], s.to)
		}
	}
	for _, s := range g.steps {
		if !s.awaits() {
			continue
		}
		local := g.local[s.machine]
		awaited := func(m lts.Label) bool {
			return slices.ContainsFunc(local.Edges[s.from], func(e lts.Edge) bool { return g.steps[e.Label].awaits() && g.steps[e.Label].message == m })
		}
		seen := map[int]bool{s.from: true}
		for todo := []int{s.from}; len(todo) > 0; todo = todo[1:] {
			for _, e := range local.Edges[todo[0]] {
				switch next := &g.steps[e.Label]; {
				case next.channel != s.channel && !seen[e.To]:
					seen[e.To], todo = true, append(todo, e.To)
				case next.channel == s.channel && !awaited(next.message) &&
					slices.ContainsFunc(sentTo[next.message], func(after int) bool { return g.mightSend(s.peer, after, s.message) }):
					return true
				}
			}
		}
	}
	return false
}
