package choreo

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/review"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Behaviour is what a choreography can do.
type Behaviour struct {
	Net *tokennet.Net
	// Runs holds the runs that can be completed or go on for ever.
	Runs *lts.Nested
	// Stuck lists where tokens can be left for good, after StuckRun.
	Stuck    []*cfsm.Origin
	StuckRun []cfsm.Interaction
}

// Play finds the runs, and adds to the source map what was approximated.
func (c *Choreography) Play(ctx context.Context, options cfsm.Options) (*Behaviour, error) {
	budget := lts.NewBudget(ctx, options.MaxStates)
	playing := tokennet.OptionsFor(ctx, options)
	space, err := tokennet.Play(budget, c.graph, c.messaging, playing)
	if err != nil {
		return nil, err
	}
	if space.Threads != nil {
		if b, err := c.playThreads(ctx, options, space); !errors.Is(err, lts.ErrLimit) {
			return b, err
		}
		if space, err = tokennet.Play(budget, c.graph, c.messaging, playing.Whole()); err != nil {
			return nil, err
		}
	}
	steps := relabel(space, c.label)
	agreed := steps
	if c.hasStuckEnds() {
		agreed = steps.Completing()
	}
	runs, err := minimalRuns(budget, agreed)
	if err != nil {
		return nil, err
	}
	review.StateSpace(c.SourceMap, space)
	b := &Behaviour{Net: space.Net, Runs: runs}
	paths := steps.ShortestPaths()
	deadlocked := func(s int) bool { return len(steps.Edges[s]) == 0 && !steps.Final[s] && s != space.Cut }
	at := slices.IndexFunc(paths.Order, deadlocked)
	if at < 0 {
		at = slices.IndexFunc(paths.Order, blockedAtJoin(space, steps))
	}
	if at >= 0 {
		nearest := paths.Order[at]
		b.Stuck = space.Net.Origins(space.Markings[nearest])
		for _, l := range paths.To(nearest) {
			if l != lts.Tau {
				b.StuckRun = append(b.StuckRun, c.Interactions[l])
			}
		}
	}
	return b, nil
}

// hasStuckEnds tells a diagram of an unsafe system. Its endless runs do not count, as those of the system do not.
func (c *Choreography) hasStuckEnds() bool {
	return slices.ContainsFunc(c.graph.Nodes, func(n *flow.Node) bool { return n.Stuck })
}

// Commitments is for a choreography what [cfsm.System.Commitments] is for machines.
func (c *Choreography) Commitments(budget lts.Budget) (*lts.Automaton, error) {
	space, err := tokennet.Play(budget, c.graph, c.messaging, tokennet.Options{Reduction: game.ReduceSteps})
	if err != nil {
		return nil, err
	}
	return relabel(space, c.label).Live().Undecided(budget)
}

// RunsLabelledBy returns the runs with a label of the caller's choice for each send, and those to stuck ends too.
func (c *Choreography) RunsLabelledBy(
	budget lts.Budget, options tokennet.Options, label func(tokennet.Action) lts.Label,
) (*lts.Nested, error) {
	options.PassesStuckEnds = true
	space, err := tokennet.Play(budget, c.graph, c.messaging, options)
	if err != nil {
		return nil, err
	}
	if space.Threads != nil {
		return factorRuns(budget, space, label, lts.LiveRuns)
	}
	return minimalRuns(budget, relabel(space, label))
}

func (c *Choreography) label(a tokennet.Action) lts.Label {
	at, _ := slices.BinarySearchFunc(c.Interactions, a.Message, cfsm.Interaction.Compare)
	return lts.Label(at)
}

// relabel labels a state space with what label gives for each send.
func relabel(space *tokennet.StateSpace, label func(tokennet.Action) lts.Label) *lts.Automaton {
	return space.Relabel(ofSends(space.Net, label))
}

// ofSends maps the moves of a net to the labels of their sends, and all others to Tau.
func ofSends(net *tokennet.Net, label func(tokennet.Action) lts.Label) func(move lts.Label) lts.Label {
	return func(move lts.Label) lts.Label {
		if a := net.Action(int(move)); a.Kind == cfsm.Send {
			return label(a)
		}
		return lts.Tau
	}
}

// minimalRuns trims and minimises runs as a conversation is, so that the two can be compared.
func minimalRuns(budget lts.Budget, steps *lts.Automaton) (*lts.Nested, error) {
	live, err := steps.Live().Minimal(budget)
	if err != nil {
		return nil, err
	}
	minimal, err := endWhereSilent(live).Minimal(budget)
	return lts.Flat(minimal), err
}
