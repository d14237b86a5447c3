package machines

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// byDanger lists the verdicts of a finished search, the best first.
var byDanger = []cfsm.Verdict{cfsm.Safe, cfsm.Bounded, cfsm.Unsafe}

// score judges an analysed reading by itself, which leaves out its deviation.
func score(ctx context.Context, in *Interpretation, ambiguities []ambiguity.Ambiguity) (ambiguity.Score, error) {
	safety := in.Analysis.Safety(ctx)
	if safety.Verdict == cfsm.Unknown {
		return ambiguity.Score{}, safety.Limit
	}
	synchronous, reached, err := in.Analysis.Synchronous(ctx)
	if err != nil {
		return ambiguity.Score{}, err
	}
	isReached := setOf(reached)
	return ambiguity.Score{
		Stalled:   stalled(ambiguities, in.Messages, passing(in.System, safety, reached)),
		Danger:    slices.Index(byDanger, safety.Verdict),
		Crossing:  !synchronous,
		Unreached: collect.Filter(in.Messages.All, func(m *collab.Message) bool { return !isReached[m.Interaction()] }),
		Fault:     firstFault(safety),
	}, nil
}

func setOf(interactions []cfsm.Interaction) map[cfsm.Interaction]bool {
	set := make(map[cfsm.Interaction]bool, len(interactions))
	for _, i := range interactions {
		set[i] = true
	}
	return set
}

// passing marks the messages that some run sends, given those that synchronous runs reach.
func passing(system *cfsm.System, safety cfsm.Safety, reached []cfsm.Interaction) map[cfsm.Interaction]bool {
	// A search that stops at a bound lists no dead message. An unsafe reading must not win by that, so there only the
	// messages count that have been seen to pass.
	mayHaveStopped := len(safety.Dead) == 0 && (safety.Cut || slices.ContainsFunc(system.Machines, hasLoop))
	if safety.Verdict == cfsm.Unsafe && mayHaveStopped {
		seen := setOf(reached)
		for _, example := range safety.Counterexamples {
			for _, step := range example.Run {
				seen[step.Machine.Interaction(step.Transition)] = true
			}
		}
		return seen
	}
	sent := setOf(system.Interactions())
	for _, i := range safety.Dead {
		delete(sent, i)
	}
	return sent
}

// hasLoop tells whether the machine can come back to a state.
func hasLoop(m *cfsm.Machine) bool {
	if m.Threads != nil {
		return true // which only makes the score more careful
	}
	steps := &lts.Automaton{}
	for from, state := range m.States {
		steps.AddState(false)
		for _, t := range state.Out {
			steps.AddEdge(from, lts.Tau, t.To)
		}
	}
	return slices.Contains(steps.OnCycle(), true)
}

// stalled lists the nodes with an open point that never get a message, or never send one of theirs. One incoming
// message is enough, since the others may be alternatives that the partner does not use.
func stalled(
	ambiguities []ambiguity.Ambiguity, messages *collab.Messages, passing map[cfsm.Interaction]bool,
) []*flow.Node {
	passes := func(m *collab.Message) bool { return passing[m.Interaction()] }
	var nodes []*flow.Node
	for _, a := range ambiguities {
		in := messages.In[a.Node]
		starves := len(in) > 0 && !slices.ContainsFunc(in, passes)
		if starves || !collect.All(messages.Out[a.Node], passes) {
			nodes = collect.AppendNew(nodes, a.Node)
		}
	}
	return nodes
}

// firstFault words the likeliest cause of an unsafe verdict as a clause, and is empty for any other verdict.
func firstFault(safety cfsm.Safety) string {
	if len(safety.Counterexamples) == 0 {
		return ""
	}
	fault := safety.Counterexamples[0].Faults[0]
	role := fault.Machine.Role
	if fault.Kind == cfsm.OrphanMessage && len(fault.Unread) > 0 {
		return fmt.Sprintf(`%s can leave "%s" unread`, role, fault.Unread[0].Label)
	}
	if at := fault.Machine.States[fault.State].At; len(at) > 0 {
		return fmt.Sprintf("%s can get stuck at %s", role, names.Describe(at[0]))
	}
	return fmt.Sprintf("%s can get stuck", role)
}
