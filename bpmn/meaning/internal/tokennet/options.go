package tokennet

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Options say how a flow graph is played.
type Options struct {
	Reduction game.Reduction
	// Serial says that wide blocks may be taken branch by branch.
	Serial bool
	// WideStates, unless 0, stands in for the constant of that name.
	WideStates int
	// FirstBlock is the number of the first serial block. No two blocks of a system may have the same.
	FirstBlock int
	// Last holds nodes whose branches come last in their serial blocks, in this order.
	Last []*cfsm.Origin
	// Signals are those of the whole system. A catch that it lacks may happen at any moment.
	Signals flow.Signals
}

// OptionsFor turns all reductions on, unless the analysis is to be plain.
func OptionsFor(ctx context.Context, analysis cfsm.Options) Options {
	if analysis.Plain {
		return Options{Reduction: game.Unreduced}
	}
	wideStates, _ := ctx.Value(wideStatesKey{}).(int)
	return Options{Reduction: game.ReduceDecisions, Serial: true, WideStates: wideStates}
}

type wideStatesKey struct{}

// WithWideStates sets Options.WideStates for all work under a context, so that tests reach serial blocks with small
// models, through any entry point.
func WithWideStates(ctx context.Context, states int) context.Context {
	return context.WithValue(ctx, wideStatesKey{}, states)
}
