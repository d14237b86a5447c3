package cfsm

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Options steer an analysis.
type Options struct {
	// Channels defaults to FIFO.
	Channels Channels
	// Bound is the most messages that a search lets wait on one channel. With 0 it tries bounds up to 16, and sets
	// none where the sender stops by itself.
	Bound int
	// MaxStates limits each search; 0 is no limit.
	MaxStates int
	// Plain turns the reductions off. It is the baseline that they are tested and measured against.
	Plain bool
}

// completed fills in the defaults.
func (o Options) completed() (Options, error) {
	switch o.Channels {
	case "":
		o.Channels = FIFO
	case FIFO, Mailbox, Unordered:
	default:
		return o, fmt.Errorf("unknown channels %q: use mailbox, fifo or unordered", o.Channels)
	}
	return o, nil
}

// Analysis answers questions about one system, and shares work between them. It is not safe for concurrent use.
type Analysis struct {
	options      Options
	interactions []Interaction
	machines     []*Machine
	parts        []*part

	// crowds is the system's. The fields after it hold what is known of them, and are nil until then.
	crowds       *Crowds
	safety       *Safety
	overlaps     *bool
	conversation *Conversation
}

// part is a group with what is known about it so far.
type part struct {
	*group
	interactions []Interaction // of the whole system

	safety *Safety
	graph  *graph // the search behind safety; nil if it did not finish
	// interrupted says that safety might be better if time had not run out.
	interrupted bool

	deterministic []*deterministic // by machine
	synchronous   *synchronous
	conditions    *conditions

	// sets is nil if the group cannot be explored as sets of states, or need not be.
	sets *sets
	// tooLarge is why the threads could not be multiplied out.
	tooLarge error
}

// NewAnalysis prepares the analysis of a system, which must not change afterwards.
func NewAnalysis(system *System, options Options) (*Analysis, error) {
	return NewAnalysisContext(context.Background(), system, options)
}

// NewAnalysisContext is [NewAnalysis] that ends with the context.
func NewAnalysisContext(ctx context.Context, system *System, options Options) (*Analysis, error) {
	options, err := options.completed()
	if err != nil {
		return nil, err
	}
	if err := system.validate(); err != nil {
		return nil, err
	}
	a := &Analysis{
		options: options, interactions: system.Interactions(), machines: system.Machines, crowds: system.Crowds,
	}
	groups, err := system.split(a.budget(ctx), a.interactions)
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		p := &part{group: g, interactions: a.interactions}
		p.sets = newSets(p, options)
		a.parts = append(a.parts, p)
	}
	return a, nil
}

func (a *Analysis) budget(ctx context.Context) lts.Budget {
	return lts.NewBudget(ctx, a.options.MaxStates)
}
