package meaning

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/choreo"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Choreographies lists the choreographies of a file that stand by themselves: those that no other calls, and of
// these the ones with tasks, if any has.
func Choreographies(doc *bpmn.Document) []*bpmn.Collaboration { return choreo.Select(doc) }

// Performance is a choreography with its runs.
type Performance struct {
	Cast
	// Interactions is the table of the labels in Runs, in order.
	Interactions []cfsm.Interaction
	// Runs holds the runs that can be completed or go on for ever.
	Runs *lts.Nested
	// Stuck lists where tokens can be left for good, after StuckRun.
	Stuck    []*cfsm.Origin
	StuckRun []cfsm.Interaction

	choreography *choreo.Choreography
	net          *tokennet.Net
	maxStates    int
}

// Perform plays a choreography of the document, after mending it. An unusable one gives a [bpmn.Error]. If a limit
// is reached, the error comes with a performance that has its Cast alone.
func Perform(
	ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration, options cfsm.Options,
) (_ *Performance, err error) {
	stop := halt.SoonAfter(ctx)
	defer stop.End(&err)
	choreography, err := choreo.Load(stop, doc, c)
	if err != nil {
		return nil, err
	}
	behaviour, err := choreography.Play(ctx, options)
	p := &Performance{
		Cast:         castOf(choreography.SourceMap),
		Interactions: choreography.Interactions,
		choreography: choreography,
		maxStates:    options.MaxStates,
	}
	if err != nil {
		return p, err
	}
	p.Runs = behaviour.Runs
	p.Stuck = behaviour.Stuck
	p.StuckRun = behaviour.StuckRun
	p.net = behaviour.Net
	return p, nil
}

// Roles lists those who send or receive a message, in order.
func (p *Performance) Roles() []cfsm.Role {
	var roles []cfsm.Role
	for _, i := range p.Interactions {
		roles = append(roles, i.From, i.To)
	}
	slices.Sort(roles)
	return slices.Compact(roles)
}

// Commitments is for a choreography what [cfsm.System.Commitments] is for machines.
func (p *Performance) Commitments(ctx context.Context) (*lts.Automaton, error) {
	return p.choreography.Commitments(lts.NewBudget(ctx, p.maxStates))
}

// Unenforceable applies the standard's rules for choreographies: the initiator of a task took part in the task
// before it, the tasks after an event-based gateway share a sender or a receiver, and those after an exclusive
// gateway have one initiator, who can make the decision.
func (p *Performance) Unenforceable() []Remark { return remarksOf(choreo.Unenforceable(nil, p.net)) }

// UnenforceableContext is [Performance.Unenforceable] that gives up with the context's error.
func (p *Performance) UnenforceableContext(ctx context.Context) (_ []Remark, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	return remarksOf(choreo.Unenforceable(stop, p.net)), nil
}

// Cue is one message of one task.
type Cue struct {
	cfsm.Interaction
	Task, Flow string
}

// Cues returns the runs with a label for each message of each task, so that a reader can step through the diagram.
func (p *Performance) Cues(ctx context.Context) (*lts.Nested, []Cue, error) {
	var cues []Cue
	labels := map[Cue]lts.Label{}
	label := func(a tokennet.Action) lts.Label {
		cue := Cue{Interaction: a.Message, Task: a.Node.ID, Flow: a.Flow}
		if _, known := labels[cue]; !known {
			labels[cue] = lts.Label(len(cues))
			cues = append(cues, cue)
		}
		return labels[cue]
	}
	runs, err := p.choreography.RunsLabelledBy(lts.NewBudget(ctx, p.maxStates), p.net.Options, label)
	return runs, cues, err
}
