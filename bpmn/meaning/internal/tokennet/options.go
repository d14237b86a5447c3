package tokennet

import (
	"context"
	"sync/atomic"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Options say how a flow graph is played.
type Options struct {
	Reduction game.Reduction
	// Threads says that a wide net may be cut into threads.
	Threads bool
	// Trial, unless nil, is a test's.
	Trial *Trial
	// Signals are those of the whole system. A catch that it lacks may happen at any moment.
	Signals flow.Signals
	// Repetitions overrides the markers of activities. A multi-instance activity that it lacks is played once.
	Repetitions map[*flow.Node]Repetition
	// Starts, unless nil, tells at which of its starts, and of their branches, the process can begin.
	Starts func(*flow.Node) bool
	// SideBySide, unless 0, lets so many instances of the process run at once, each as often as it likes.
	SideBySide int
	// PassesStuckEnds lets a run finish at a stuck end of a derived choreography. Otherwise its token stays there.
	PassesStuckEnds bool
	// atOnce lets a wide split choose all its flows in one move, with optional places. Without it each further flow
	// has a decision of its own, so that a move only ever fills its Out.
	atOnce bool
	// compact gives a split a move for each optional flow, however few there are.
	compact bool
}

// OptionsFor turns all reductions on, unless the analysis is to be plain.
func OptionsFor(ctx context.Context, analysis cfsm.Options) Options {
	if analysis.Plain {
		return Options{Reduction: game.Unreduced}
	}
	trial, _ := ctx.Value(trialKey{}).(*Trial)
	return Options{Reduction: game.ReduceDecisions, Threads: true, Trial: trial}
}

// WideStates is the size from which a product of branches costs more than its threads. Seven branches of one message
// each have 128 states and are multiplied out; eight have 256.
const WideStates = 200

// narrowMarkings is how many markings a net may have and still be listed. Without a fork it has fewer than places.
func (o Options) narrowMarkings(n *Net) int {
	if o.Trial != nil {
		return o.Trial.NarrowMarkings
	}
	return WideStates + len(n.NodeAt)
}

// Whole returns the options under which a net that was cut into threads is played as a graph after all.
func (o Options) Whole() Options {
	if o.Trial != nil {
		o.Trial.Products.Add(1)
	}
	o.Threads = false
	o.compact = false
	return o
}

// Trial lets tests reach threads with small models, through any entry point.
type Trial struct {
	// NarrowMarkings is the most markings that are listed.
	NarrowMarkings int
	// Products counts the nets that were cut into threads and then had to be listed.
	Products atomic.Int64
}

type trialKey struct{}

// WithTrial sets Options.Trial for all work under a context.
func WithTrial(ctx context.Context, trial *Trial) context.Context {
	return context.WithValue(ctx, trialKey{}, trial)
}
