// Package machines turns a resolved collaboration into communicating machines, one for each modelled pool.
//
// A pool's machine is the state space of its token net, silent steps included, since a choice that a pool makes
// silently is what can leave its partner waiting. A black box has no machine: the messages to and from it are open.
// [Interpret] builds the machines under each reading that package ambiguity proposes, and keeps the best.
package machines

import (
	"context"
	"maps"
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/review"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Deviation tells how far an analysed reading is from what the collaboration is to conform to: 0 if it conforms.
type Deviation func(context.Context, *Interpretation) (int, error)

// Interpret analyses the collaboration under the reading that works best, and completes its source map. The deviation
// and the orders, which are taken as they are, may be nil. If a limit is reached, the error comes with an
// interpretation whose machines and analysis must not be used.
func Interpret(
	ctx context.Context, c *collab.Collaboration, shared collab.SharedDecisions, options cfsm.Options,
	deviation Deviation, orders Orders,
) (*Interpretation, error) {
	j := &judge{collaboration: c, shared: shared, options: options, deviation: deviation}
	given, open := orders.answer(ambiguity.Find(c))
	j.points = open
	// Readings are scored under mailboxes, so that a drawing means the same whichever channels it is checked with.
	j.options.Channels = cfsm.Mailbox
	choice, err := ambiguity.Choose(j.points, func(r ambiguity.Reading) (ambiguity.Score, error) {
		whole := maps.Clone(r)
		maps.Copy(whole, given)
		return j.evaluate(ctx, whole)
	})
	maps.Copy(choice.Reading, given)
	// A "no" is not final while another reading may conform.
	if deviates := choice.Score.Deviation > 0 && choice.Score.Deviation < unranked; deviates && j.undecided {
		choice.CutShort = true
	}

	// The search stops at a perfect reading, so its last analysis is often the one that is needed.
	chosen := j.latest
	reusable := err == nil && chosen != nil && options.Channels == cfsm.Mailbox &&
		maps.Equal(chosen.reading, choice.Reading)
	if !reusable {
		chosen = newInterpretation(c, choice.Reading, shared)
		if err == nil {
			err = analyse(ctx, chosen, options)
		}
	}
	chosen.Orders = settledOrders(choice)
	describe(chosen, j.points, choice)
	describeInstances(ctx, chosen, c.SourceMap)
	return chosen, err
}

// judge scores the readings of one collaboration.
type judge struct {
	collaboration *collab.Collaboration
	shared        collab.SharedDecisions
	options       cfsm.Options
	deviation     Deviation
	points        []ambiguity.Ambiguity

	latest *Interpretation
	// safest is the best score so far, if deviation is left aside.
	safest *ambiguity.Score
	// undecided says that the deviation of some reading could not be found.
	undecided bool
}

// unranked is the deviation of a reading that has not been compared, or not to the end.
const unranked = math.MaxInt

func (j *judge) evaluate(ctx context.Context, r ambiguity.Reading) (ambiguity.Score, error) {
	j.latest = newInterpretation(j.collaboration, r, j.shared)
	if err := analyse(ctx, j.latest, j.options); err != nil {
		return ambiguity.Score{}, err
	}
	s, err := score(ctx, j.latest, j.points)
	if err != nil || j.deviation == nil {
		return s, err
	}
	// A comparison is costly, and cannot save a reading that has lost already.
	if j.safest != nil && j.safest.Outranks(s) {
		s.Deviation = unranked
		return s, nil
	}
	j.safest = &s
	for _, p := range j.latest.Processes {
		p.Pool.Passive = p.Passive
	}
	// What keeps a comparison from ending is for the caller to report, if it comes to that reading.
	if s.Deviation, err = j.deviation(ctx, j.latest); err != nil {
		s.Deviation = unranked
		j.undecided = true
	}
	return s, nil
}

// describe puts into the source map what depends on the reading.
func describe(in *Interpretation, ambiguities []ambiguity.Ambiguity, choice ambiguity.Choice) {
	source := in.Collaboration.SourceMap
	source.Messages = in.Messages.Drawings()
	review.Collaboration(&source.Log, in.Collaboration.Pools, in.Messages)
	uncaught := in.uncaughtThrows()
	for _, p := range in.Processes {
		p.Pool.Passive = p.Passive
		review.StateSpace(source, p.Space)
		review.UnthrownSignals(&source.Log, p.Space.Net, uncaught)
	}
	ambiguity.Explain(&source.Log, ambiguities, choice, in.Messages)
}
