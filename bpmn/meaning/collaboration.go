package meaning

import (
	"cmp"
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/machines"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Source is a file and the collaboration in it that is meant, if it has one.
type Source struct {
	*bpmn.Document
	Collaboration *bpmn.Collaboration
}

// Collaborations lists the collaborations of a file that are worth analysing: those with message flows, or else the
// one with the most pools. Tools add empty ones for further pages.
func Collaborations(doc *bpmn.Document) []*bpmn.Collaboration { return collab.Select(doc) }

// Options steer [Interpret].
type Options struct {
	cfsm.Options
	Shared []SharedDecision
	// Wires is keyed by an element's id, or by its process's id and its own with a slash between. Those that name no
	// element of the sources are left aside.
	Wires map[string]Wire
	// Project has the ties of all files, if the sources are one part of them. Findings then know the others' messages.
	Project []*Ties
	// Deviation, unless nil, ranks the readings of an open drawing that are equally safe. It returns 0 for a model that
	// does what is wanted of it, and more the further it is from that. A reading for which it fails comes last.
	Deviation func(context.Context, *Model) (int, error)
	// Orders, if taken from another version of the model, saves trying both orders of its activities again. That is for
	// sifting many versions: the result need not be the model's best reading.
	Orders Orders
}

// Orders tells whether a model's activities that both send and receive have been found to do the one or the other
// first. The zero value tells nothing.
type Orders struct{ settled machines.Orders }

// SharedDecision declares that two exclusive gateways in different pools always choose alike. Each is given by its
// id, its name, or its pool's name and its own with a slash between. Branches are matched by their labels.
type SharedDecision struct {
	Gateways [2]string
	// Optional says that the declaration may be meant for another model, and is left aside if this has neither gateway.
	Optional bool
}

// Model is a collaboration as machines.
type Model struct {
	Cast
	// System has a machine for each modelled pool. That of a wide pool has threads.
	System   *cfsm.System
	Analysis *cfsm.Analysis
	Orders   Orders

	interpretation *machines.Interpretation
	options        cfsm.Options
}

// hasPools is false for nil, and for a model that is made of a Cast alone, which only lends a diagram its words.
func (m *Model) hasPools() bool { return m != nil && m.interpretation != nil }

// Interpret joins the sources into one system, under the reading that works best. An unusable model gives a
// [bpmn.Error]. If a limit is reached, the error comes with a model that has its Cast alone.
func Interpret(ctx context.Context, sources []Source, options Options) (_ *Model, err error) {
	stop := halt.SoonAfter(ctx)
	defer stop.End(&err)
	files := make([]collab.Source, len(sources))
	for i, s := range sources {
		files[i] = collab.Source(s)
	}
	c, err := options.setting().Resolve(stop, files)
	if err != nil {
		return nil, err
	}
	declarations := make([]collab.Declaration, len(options.Shared))
	for i, d := range options.Shared {
		declarations[i] = collab.Declaration(d)
	}
	shared, err := collab.ShareDecisions(c, declarations)
	if err != nil {
		return nil, err
	}
	options.Channels = cmp.Or(options.Channels, cfsm.Mailbox)
	orders := options.Orders.settled
	interpretation, err := machines.Interpret(ctx, c, shared, options.Options, deviationOf(options), orders)
	m := &Model{Cast: castOf(c.SourceMap), interpretation: interpretation, options: options.Options}
	if err != nil {
		return m, err
	}
	m.System = interpretation.System
	m.Analysis = interpretation.Analysis
	m.Orders = Orders{interpretation.Orders}
	return m, nil
}

// deviationOf lets the options judge each reading as a model. It is nil if they do not.
func deviationOf(options Options) machines.Deviation {
	if options.Deviation == nil {
		return nil
	}
	return func(ctx context.Context, in *machines.Interpretation) (int, error) {
		source := *in.Collaboration.SourceMap
		source.Messages = in.Messages.Drawings()
		m := &Model{
			Cast: castOf(&source), System: in.System, Analysis: in.Analysis,
			interpretation: in, options: options.Options,
		}
		m.options.Channels = cfsm.Mailbox
		return options.Deviation(ctx, m)
	}
}

// Conversation is that of the Analysis.
func (m *Model) Conversation(ctx context.Context) (*cfsm.Conversation, error) {
	return m.Analysis.Conversation(ctx)
}

// Whole returns machines without threads, in which each silent choice is made where the drawing makes it.
func (m *Model) Whole(ctx context.Context) (*cfsm.System, error) {
	return m.interpretation.Whole(lts.NewBudget(ctx, m.options.MaxStates))
}

// Alone returns the machine of one pool, as if all others were black boxes. If serial is set, a wide pool gets a
// machine with [cfsm.Threads]; otherwise all its states are listed.
func (m *Model) Alone(ctx context.Context, role cfsm.Role, serial bool) (*cfsm.Machine, error) {
	pool := m.interpretation.Collaboration.Pool(role)
	if pool == nil || pool.BlackBox {
		return nil, &bpmn.Error{File: m.Origin.File, Cause: fmt.Sprintf("the pool %s has no process to check", role)}
	}
	options := tokennet.Options{Reduction: game.ReduceSteps}
	if serial {
		options = tokennet.OptionsFor(ctx, m.options)
	}
	process, err := m.interpretation.Alone(lts.NewBudget(ctx, m.options.MaxStates), pool, options)
	if err != nil {
		return nil, err
	}
	// This shows in the pool's Party, even if a limit kept Interpret from finding it out.
	pool.Passive = process.Passive
	return process.Machine, nil
}

// Elements returns the ids of a pool, of its nodes and flows, and of the message flows that touch it.
func (m *Model) Elements(role cfsm.Role) map[string]bool {
	return m.interpretation.Collaboration.Elements(role)
}
