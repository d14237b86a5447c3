package machines

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// checkStates limits each search of CheckBlocks to a fraction of a second. That covers about ten branches.
const checkStates = 30_000

var errWrongBlocks = errors.New("taking parallel branches in turn has changed the conversation; try --unreduced")

// CheckBlocks holds the conversation of a safe system with serial blocks against that of machines without brackets,
// if those are small enough. Reading a diagram back cannot do so, since it starts from the same conversation.
func (in *Interpretation) CheckBlocks(ctx context.Context, c *cfsm.Conversation, options cfsm.Options) error {
	hasBlocks := slices.ContainsFunc(in.Processes, func(p *Process) bool { return p.Space.Net.SerialBlocks > 0 })
	if !hasBlocks || in.Analysis.Safety(ctx).Verdict != cfsm.Safe {
		return nil
	}
	options.MaxStates = checkStates
	err := in.compareWithoutBlocks(ctx, c, options)
	if errors.Is(err, lts.ErrLimit) {
		return nil
	}
	return err
}

func (in *Interpretation) compareWithoutBlocks(ctx context.Context, c *cfsm.Conversation, options cfsm.Options) error {
	budget := lts.NewBudget(ctx, options.MaxStates)
	whole := newInterpretation(in.Collaboration, in.reading, in.shared)
	if err := whole.build(budget, tokennet.Options{Reduction: game.ReduceDecisions}); err != nil {
		return err
	}
	analysis, err := cfsm.NewAnalysis(whole.System, options)
	if err != nil {
		return err
	}
	want, err := analysis.Conversation(ctx)
	if err != nil {
		return err
	}
	// Runs up to different bounds cannot be compared.
	if want.Bound != c.Bound {
		return nil
	}
	difference, err := lts.Compare(budget, c.Runs, want.Runs, lts.Equal)
	if difference != nil {
		return errWrongBlocks
	}
	return err
}
