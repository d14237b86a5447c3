// Package machines turns a resolved collaboration into communicating machines, one for each modelled pool.
//
// A pool's machine is the state space of its token net, silent steps included, since a choice that a pool makes
// silently is what can leave its partner waiting. A black box has no machine: the messages to and from it are open.
// [Interpret] builds the machines under each reading that package ambiguity proposes, and keeps the best.
package machines

import (
	"context"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/review"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Interpret analyses the collaboration under the reading that works best, and completes its source map. If a limit
// is reached, the error comes with an interpretation whose machines and analysis must not be used.
func Interpret(
	ctx context.Context, c *collab.Collaboration, shared collab.SharedDecisions, options cfsm.Options,
) (*Interpretation, error) {
	// Readings are scored under mailboxes, so that a drawing means the same whichever channels it is checked with.
	scoring := options
	scoring.Channels = cfsm.Mailbox
	var latest *Interpretation
	ambiguities := ambiguity.Find(c)
	reading, err := ambiguity.Choose(ambiguities, func(r ambiguity.Reading) (ambiguity.Score, error) {
		latest = newInterpretation(c, r, shared)
		if err := analyse(ctx, latest, scoring); err != nil {
			return ambiguity.Score{}, err
		}
		return score(ctx, latest)
	})

	// The search stops at a perfect reading, so its last analysis is often the one that is needed.
	chosen := latest
	reusable := err == nil && latest != nil && options.Channels == cfsm.Mailbox && maps.Equal(latest.reading, reading)
	if !reusable {
		chosen = newInterpretation(c, reading, shared)
		if err == nil {
			err = analyse(ctx, chosen, options)
		}
	}
	describe(chosen, ambiguities)
	return chosen, err
}

// byDanger lists the verdicts of a finished search, the best first.
var byDanger = []cfsm.Verdict{cfsm.Safe, cfsm.Bounded, cfsm.Unsafe}

func score(ctx context.Context, in *Interpretation) (ambiguity.Score, error) {
	safety := in.Analysis.Safety(ctx)
	if safety.Verdict == cfsm.Unknown {
		return ambiguity.Score{}, safety.Limit
	}
	synchronous, reached, err := in.Analysis.Synchronous(ctx)
	if err != nil {
		return ambiguity.Score{}, err
	}
	slices.SortFunc(reached, cfsm.Interaction.Compare)
	unreached := collect.Filter(in.Messages.All, func(m *collab.Message) bool {
		_, found := slices.BinarySearchFunc(reached, m.Interaction(), cfsm.Interaction.Compare)
		return !found
	})
	danger := slices.Index(byDanger, safety.Verdict)
	return ambiguity.Score{Danger: danger, Crossing: !synchronous, Unreached: unreached}, nil
}

// describe puts into the source map what depends on the reading.
func describe(in *Interpretation, ambiguities []ambiguity.Ambiguity) {
	source := in.Collaboration.SourceMap
	source.Messages = make(map[cfsm.Interaction]*sourcemap.Message, len(in.Messages.All))
	for _, m := range in.Messages.All {
		source.Messages[m.Interaction()] = m.Drawing()
	}
	review.Collaboration(&source.Log, in.Collaboration.Pools, in.Messages)
	for _, p := range in.Processes {
		p.Pool.Passive = p.Passive
		review.StateSpace(source, p.Space)
	}
	ambiguity.Explain(&source.Log, ambiguities, in.reading, in.Messages)
}
