package choreo

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/review"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// playThreads finds the behaviour of a wide choreography. It returns [lts.ErrLimit] for what only a graph can tell.
func (c *Choreography) playThreads(
	ctx context.Context, options cfsm.Options, space *tokennet.StateSpace,
) (*Behaviour, error) {
	// As one machine that sends to open ends, a choreography is unsafe just where its tokens are stuck.
	threads := space.MachineThreads(func(a tokennet.Action) cfsm.Transition {
		t := cfsm.Transition{Kind: a.Kind}
		if a.Node != nil {
			t.Origin = a.Node.Origin
		}
		if a.Kind == cfsm.Send {
			t.Open = true
			t.Label = cfsm.Label(a.Message.String())
		}
		return t
	})
	system := &cfsm.System{Machines: []*cfsm.Machine{threads.Machine("")}}
	analysis, err := cfsm.NewAnalysisContext(ctx, system, options)
	if err != nil {
		return nil, err
	}
	safety := analysis.Safety(ctx)
	if safety.Limit != nil {
		return nil, safety.Limit
	}
	b := &Behaviour{Net: space.Net}
	if safety.Verdict == cfsm.Unsafe {
		// Whether a join counts as stuck while other tokens go on depends on where those are.
		at := slices.IndexFunc(safety.Counterexamples, func(example cfsm.Counterexample) bool {
			fault := example.Faults[0]
			return len(fault.Machine.States[fault.State].Out) == 0
		})
		if at < 0 {
			return nil, lts.ErrLimit
		}
		c.noteStuck(b, safety.Counterexamples[at])
	}
	trim := lts.LiveRuns
	if c.hasStuckEnds() {
		trim = lts.CompletingRuns
	}
	if b.Runs, err = factorRuns(lts.NewBudget(ctx, options.MaxStates), space, c.label, trim); err != nil {
		return nil, err
	}
	review.StateSpace(c.SourceMap, space)
	return b, nil
}

func (c *Choreography) noteStuck(b *Behaviour, example cfsm.Counterexample) {
	byLabel := map[cfsm.Label]cfsm.Interaction{}
	for _, i := range c.Interactions {
		byLabel[cfsm.Label(i.String())] = i
	}
	fault := example.Faults[0]
	b.Stuck = fault.Machine.States[fault.State].At
	for _, step := range example.Run {
		if step.Kind == cfsm.Send {
			b.StuckRun = append(b.StuckRun, byLabel[step.Label])
		}
	}
}

// factorRuns is [minimalRuns] for threads.
func factorRuns(
	budget lts.Budget, space *tokennet.StateSpace, label func(tokennet.Action) lts.Label, trim lts.Trim,
) (*lts.Nested, error) {
	network := space.Threads.Relabel(ofSends(space.Net, label))
	network.Trim = trim
	runs, err := network.Factor(budget)
	if err != nil {
		return nil, err
	}
	return endingWhereSilent(budget, runs)
}

// endingWhereSilent lets runs end from which no message follows. Where such a run may lie within a block, it has to
// multiply the blocks out.
func endingWhereSilent(budget lts.Budget, runs *lts.Nested) (*lts.Nested, error) {
	if !hasDeadEnd(runs) {
		return runs, nil
	}
	flat, err := runs.Flatten(budget)
	if err != nil {
		return nil, err
	}
	return minimalRuns(budget, endWhereSilent(flat))
}

func hasDeadEnd(runs *lts.Nested) bool {
	for s, edges := range runs.Edges {
		if len(edges) == 0 && !runs.Final[s] {
			return true
		}
	}
	for _, branches := range runs.Blocks {
		if slices.ContainsFunc(branches, hasDeadEnd) {
			return true
		}
	}
	return false
}
