package meaning

import (
	"context"
	"slices"
	"sync"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/captions"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/choreo"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/compact"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/generate"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Project returns a document with a collaboration in which each pool plays its part, not yet laid out. If only is
// not empty, the other pools are black boxes. Whether the pools together keep to the choreography is for the
// caller to check.
//
// A pool with parallel gateways may have to choose a branch before it can know which. The roles in plain are drawn
// state by state instead, which is longer but never blind.
func (p *Performance) Project(ctx context.Context, only cfsm.Role, plain []cfsm.Role) (_ *bpmn.Document, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	return generate.Collaboration(lts.NewBudget(ctx, p.maxStates), &generate.Projection{
		Source:       p.sourceMap(),
		Index:        captions.IndexChoreography(stop, p.net),
		Runs:         p.Runs,
		Interactions: p.Interactions,
		ByTasks:      sync.OnceValues(func() (*compact.Form, error) { return p.byTasks(ctx) }),
		NewNet:       p.choreography.PlainNet,
		Only:         only,
		Plain:        plain,
	})
}

// byTasks returns the runs with a label for each message of each task.
func (p *Performance) byTasks(ctx context.Context) (*compact.Form, error) {
	runs, cues, err := p.Cues(ctx)
	form := &compact.Form{Runs: runs}
	for _, cue := range cues {
		label, _ := slices.BinarySearchFunc(p.Interactions, cue.Interaction, cfsm.Interaction.Compare)
		form.Coarse = append(form.Coarse, lts.Label(label))
	}
	return form, err
}

// Part is one role's share of runs whose labels index interactions: the others' messages are hidden.
func Part(budget lts.Budget, runs *lts.Nested, interactions []cfsm.Interaction, role cfsm.Role) (*lts.Nested, error) {
	return choreo.Part(budget, runs, interactions, role)
}

// OneInstance is what a pool that only messages start must do for each start. It may never start, and starts anew
// when it has ended, so it ends wherever its part is back at the beginning.
func OneInstance(budget lts.Budget, part *lts.Automaton) (*lts.Automaton, error) {
	return choreo.OneInstance(budget, part)
}
