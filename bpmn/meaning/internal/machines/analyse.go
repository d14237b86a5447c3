package machines

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// maxPostponed bounds the nodes whose branches are moved to the end of their serial block. Each round that moves some
// costs a whole analysis, and only makes the counterexample more to the point.
const maxPostponed = 8

// analyse builds the machines and their analysis so that serial blocks hide no error and add none; see package
// tokennet for the argument.
func analyse(ctx context.Context, in *Interpretation, options cfsm.Options) error {
	playing := tokennet.OptionsFor(ctx, options)
	for {
		if err := in.build(lts.NewBudget(ctx, options.MaxStates), playing); err != nil {
			return err
		}
		analysis, err := cfsm.NewAnalysis(in.System, options)
		if err != nil {
			return err
		}
		in.Analysis = analysis
		serial := collect.Filter(in.Processes, func(p *Process) bool { return p.Space.Net.SerialBlocks > 0 })
		if len(serial) == 0 {
			return nil
		}
		safety := analysis.Safety(ctx)
		// A branch that goes on for ever would hide the errors of the later ones.
		if safety.Endless && safety.Verdict != cfsm.Unsafe {
			playing.Serial = false
			continue
		}
		// A stuck branch leaves the partners of the later ones waiting, so it moves to the end.
		postponed := len(playing.Last)
		playing.Last = collect.AppendNew(playing.Last, stuckAt(safety.Counterexamples, serial)...)
		if len(playing.Last) == postponed || postponed > maxPostponed {
			return nil
		}
	}
}

// stuckAt lists where the processes stand in the faults of the counterexamples.
func stuckAt(counterexamples []cfsm.Counterexample, processes []*Process) []*cfsm.Origin {
	var at []*cfsm.Origin
	for _, example := range counterexamples {
		for _, fault := range example.Faults {
			if slices.ContainsFunc(processes, func(p *Process) bool { return p.Machine == fault.Machine }) {
				at = append(at, fault.Machine.States[fault.State].At...)
			}
		}
	}
	return at
}
