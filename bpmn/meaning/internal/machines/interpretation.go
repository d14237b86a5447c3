package machines

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/instances"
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
	// Orders holds those that the runs bear out.
	Orders Orders

	reading ambiguity.Reading
	shared  collab.SharedDecisions
	plan    *instances.Plan
	// shown is the sizing of the system's own machines, and so of the diagram.
	shown *instances.Sizing
	// further holds the instances that have been played for crowds alone.
	further []playedInstance
	// inTurn lists the pools that serve several starts one after another in some crowd.
	inTurn []*collab.Pool
	// alone says that all other pools are taken as black boxes.
	alone bool
	// awaited holds, for a mix, the signals of the versions that its pools come from.
	awaited flow.Signals
}

// newInterpretation has no machines yet.
func newInterpretation(c *collab.Collaboration, r ambiguity.Reading, shared collab.SharedDecisions) *Interpretation {
	in := &Interpretation{Collaboration: c, Messages: c.Messages(r.Unites), reading: r, shared: shared}
	in.plan = instances.New(c, in.Messages, shared, in.signals())
	in.shown = in.plan.One()
	return in
}

// anew has the same reading and plan, and no machines.
func (in *Interpretation) anew() *Interpretation {
	return &Interpretation{
		Collaboration: in.Collaboration, Messages: in.Messages,
		reading: in.reading, shared: in.shared, plan: in.plan, shown: in.shown, awaited: in.awaited,
	}
}

// analyse builds the machines and their analysis.
func analyse(ctx context.Context, in *Interpretation, options cfsm.Options) (err error) {
	budget := lts.NewBudget(ctx, options.MaxStates)
	playing := tokennet.OptionsFor(ctx, options)
	playing.Signals = in.signals()
	if err := in.build(budget, playing); err != nil {
		return err
	}
	if err := in.addCrowds(budget, playing); err != nil {
		return err
	}
	if in.Analysis, err = cfsm.NewAnalysisContext(ctx, in.System, options); err != nil {
		return err
	}
	if fails, err := in.onlyShownFails(ctx, options); !fails {
		return err
	}
	*in = *in.anew()
	in.shown = in.plan.Sizings()[0]
	return analyse(ctx, in, options)
}

// onlyShownFails tells whether one round cannot stand for all, as where two plain steps receive what an activity with
// two rounds sends. The diagram must then write the rounds out.
func (in *Interpretation) onlyShownFails(ctx context.Context, options cfsm.Options) (bool, error) {
	crowds := in.System.Crowds
	if crowds == nil || len(crowds.Checked) == 0 || !in.shown.IsOne() || in.plan.Sizings()[0].IsOne() {
		return false, nil
	}
	shown := &cfsm.System{Machines: in.System.Machines, Crowds: &cfsm.Crowds{Checked: [][]*cfsm.Machine{crowds.Shown}}}
	analysis, err := cfsm.NewAnalysisContext(ctx, shown, options)
	if err != nil {
		return false, err
	}
	return analysis.Safety(ctx).Verdict == cfsm.Unsafe && in.Analysis.Safety(ctx).Verdict != cfsm.Unsafe, nil
}

// build makes a machine for each pool, with one instance at a time.
func (in *Interpretation) build(budget lts.Budget, options tokennet.Options) error {
	in.System = &cfsm.System{}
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
	in.System.Machines = append(in.System.Machines, in.bystanders()...)
	for _, m := range in.Messages.All {
		if m.OpenStart && m.OpenEnd {
			in.System.Machines = append(in.System.Machines, sendOnce(m))
		}
	}
	return nil
}

func (in *Interpretation) shownInstance(pool *collab.Pool) instance {
	return instance{pool: pool, trigger: in.plan.Triggers(pool)[0], sizing: in.shown}
}

// setting gives all that the token net of an instance is built from.
func (in *Interpretation) setting(i instance, options tokennet.Options) (*poolMessaging, tokennet.Options) {
	messaging := &poolMessaging{pool: i.pool, messages: in.Messages, reading: in.reading, shared: in.shared}
	messaging.takes = func(n *flow.Node) []*collab.Message { return in.plan.Takes(i.pool, i.trigger, n) }
	options.Starts = func(n *flow.Node) bool { return in.plan.StartsAt(i.pool, i.trigger, n) }
	if in.alone {
		messaging.takes = func(n *flow.Node) []*collab.Message { return in.Messages.In[n] }
		options.Starts = func(n *flow.Node) bool { return in.plan.StartsTalk(i.pool, n) }
	}
	options.Repetitions = i.sizing.Repetitions
	return messaging, options
}

func (in *Interpretation) play(budget lts.Budget, pool *collab.Pool, options tokennet.Options) (*Process, error) {
	messaging, options := in.setting(in.shownInstance(pool), options)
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
	whole := in.anew()
	err := whole.build(budget, tokennet.Options{Reduction: game.ReduceSteps, Signals: in.signals()})
	return whole.System, err
}

// Alone plays one modelled pool as if all others were black boxes.
func (in *Interpretation) Alone(budget lts.Budget, pool *collab.Pool, options tokennet.Options) (*Process, error) {
	alone := in.anew()
	alone.Messages = in.Collaboration.Messages(in.reading.Unites)
	alone.shared = nil
	alone.alone = true
	for _, m := range alone.Messages.All {
		m.OpenStart = true
		m.OpenEnd = true
	}
	options.Signals = alone.ownSignals(pool)
	return alone.play(budget, pool, options)
}
