package machines

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Interpretation is a collaboration under one reading, with its machines.
type Interpretation struct {
	Collaboration *collab.Collaboration
	Messages      *collab.Messages
	// Processes has an item for each modelled pool.
	Processes []*Process
	System    *cfsm.System
	Analysis  *cfsm.Analysis

	reading ambiguity.Reading
	shared  collab.SharedDecisions
}

// newInterpretation has no machines yet.
func newInterpretation(c *collab.Collaboration, r ambiguity.Reading, shared collab.SharedDecisions) *Interpretation {
	return &Interpretation{Collaboration: c, Messages: c.Messages(r.Unites), reading: r, shared: shared}
}

// analyse builds the machines and their analysis.
func analyse(ctx context.Context, in *Interpretation, options cfsm.Options) (err error) {
	if err := in.build(lts.NewBudget(ctx, options.MaxStates), tokennet.OptionsFor(ctx, options)); err != nil {
		return err
	}
	in.Analysis, err = cfsm.NewAnalysisContext(ctx, in.System, options)
	return err
}

// build makes the machines.
func (in *Interpretation) build(budget lts.Budget, options tokennet.Options) error {
	in.System = &cfsm.System{}
	options.Signals = in.signals()
	for _, pool := range in.Collaboration.Pools {
		if pool.BlackBox {
			continue
		}
		p, err := in.play(budget, pool, options)
		if err != nil {
			return err
		}
		in.Processes = append(in.Processes, p)
		in.System.Machines = append(in.System.Machines, p.Machine)
	}
	if err := allowRestarts(budget, in.Processes); err != nil {
		return err
	}
	for _, m := range in.Messages.All {
		if m.OpenStart && m.OpenEnd {
			in.System.Machines = append(in.System.Machines, sendOnce(m))
		}
	}
	return nil
}

func (in *Interpretation) play(budget lts.Budget, pool *collab.Pool, options tokennet.Options) (*Process, error) {
	messaging := &poolMessaging{pool: pool, messages: in.Messages, reading: in.reading, shared: in.shared}
	space, err := tokennet.Play(budget, pool.Graph, messaging, options)
	if err != nil {
		return nil, err
	}
	p := newProcess(pool, space)
	if space.Threads != nil {
		p.Machine.Threads.Product = func(budget lts.Budget) (*cfsm.Machine, error) {
			whole, err := in.play(budget, pool, options.Whole())
			if err != nil {
				return nil, err
			}
			if p.restarts {
				whole.loopToStart()
			}
			return whole.Machine, nil
		}
	}
	return p, nil
}

// sendOnce is the machine for a message that no step sends or receives.
func sendOnce(m *collab.Message) *cfsm.Machine {
	origin := m.Flows[0].Origin
	send := cfsm.Transition{Kind: cfsm.Send, Peer: m.To.Role, Label: m.Label, Open: true, To: 1, Origin: origin}
	return &cfsm.Machine{Role: m.From.Role, States: []cfsm.State{{Out: []cfsm.Transition{send}}, {Rest: true}}}
}

// Whole returns machines without threads, in which each silent choice is made where the drawing makes it.
func (in *Interpretation) Whole(budget lts.Budget) (*cfsm.System, error) {
	whole := newInterpretation(in.Collaboration, in.reading, in.shared)
	err := whole.build(budget, tokennet.Options{Reduction: game.ReduceSteps})
	return whole.System, err
}

// Alone plays one modelled pool as if all others were black boxes.
func (in *Interpretation) Alone(budget lts.Budget, pool *collab.Pool, options tokennet.Options) (*Process, error) {
	alone := newInterpretation(in.Collaboration, in.reading, nil)
	for _, m := range alone.Messages.All {
		m.OpenStart = true
		m.OpenEnd = true
	}
	options.Signals = alone.ownSignals(pool)
	return alone.play(budget, pool, options)
}
