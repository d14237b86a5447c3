package machines

import (
	"context"
	"slices"
	"strconv"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/instances"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/review"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// describeInstances puts into the source map what is assumed of instances, and which numbers the verdict covers.
func describeInstances(ctx context.Context, in *Interpretation, source *sourcemap.Map) {
	in.setMarkers(source)
	in.plan.Explain(&source.Log)
	for _, p := range in.Processes {
		if p.restarts || slices.Contains(in.inTurn, p.Pool) {
			in.plan.ExplainTurns(&source.Log, p.Pool)
		}
	}
	if in.Analysis == nil || in.System.Crowds == nil {
		return
	}
	in.reviewFurtherInstances(source)
	safety := in.Analysis.Safety(ctx)
	if safety.Crowds == 0 {
		source.Log.Add(diag.Approximation, &source.Origin, "There are too many states to play instances side by side. "+
			"Each pool is taken to have one at a time, and each multi-instance activity to run once.")
		return
	}
	// Without an answer the work ends at a limit, which is reported.
	overlaps, _ := in.Analysis.Overlaps(ctx)
	for _, p := range in.Processes {
		if overlaps && p.restarts && in.plan.IsOnDemand(p.Pool) && !in.plan.HasNumbers(p.Pool) {
			instances.ExplainCorrelation(&source.Log, p.Pool)
		}
	}
	if safety.Verdict != cfsm.Bounded {
		return
	}
	in.plan.ExplainSamples(&source.Log, safety.Crowds)
	if safety.Piling != "" {
		source.Log.Add(diag.BoundReached, in.Collaboration.Pool(safety.Piling).Origin,
			"No error was found with up to %s of %s running at once, but more can pile up.",
			instances.Count(strconv.Itoa(safety.Instances)), safety.Piling)
	}
}

// setMarkers gives a task of the diagram a marker exactly if it stands for all rounds of its message.
func (in *Interpretation) setMarkers(source *sourcemap.Map) {
	for _, m := range in.plan.Looped() {
		if drawn := source.Messages[m.Interaction()]; drawn.Loop == bpmn.NoLoop {
			drawn.Loop = bpmn.MultiSequential
		}
	}
	if in.shown.IsOne() {
		return
	}
	for _, m := range in.plan.Counted() {
		source.Messages[m.Interaction()].Loop = bpmn.NoLoop
	}
}

// reviewFurtherInstances adds what shows only in other instances than those of the system's own machines.
func (in *Interpretation) reviewFurtherInstances(source *sourcemap.Map) {
	for _, further := range in.further {
		earlier := source.Log
		source.Log = nil
		review.StateSpace(source, further.space)
		fresh := slices.DeleteFunc(source.Log, func(d *diag.Diagnostic) bool {
			isSame := func(e *diag.Diagnostic) bool { return e.Text == d.Text && e.At[0] == d.At[0] }
			return slices.ContainsFunc(earlier, isSame)
		})
		source.Log = slices.Concat(earlier, fresh)
	}
}
