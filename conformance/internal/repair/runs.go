package repair

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// keepsRuns tells whether each conversation that completes in the reference does so in the version, if messages that
// the reference never exchanges are left aside.
//
// A conversation is also the order in which each pool sends and receives. The order of the sends does not show that: it
// stays the same if a pool answers first and reads the reminder afterwards. Synchronous runs leave out some orders of
// parallel steps. So the receipts are made visible, and those two serve only where that takes too many states.
func (j *judge) keepsRuns(ctx context.Context, reference, v *version) (bool, error) {
	if reference == v {
		return true, nil
	}
	before, err := reference.system.Conversation(ctx)
	if err != nil || before.Runs.Len() == 0 {
		return err == nil, err
	}
	c := newComparison(j.Budget(ctx), reference, v)
	if !c.leavesBorder {
		if keeps, err := j.keepsReceipts(ctx, c, reference, v); !errors.Is(err, lts.ErrLimit) {
			return keeps, err
		}
	}
	for _, system := range []*model.System{v.system, v.system.InSendOrder()} {
		after, err := system.Conversation(ctx)
		if err != nil {
			return false, err
		}
		if keeps, err := c.includes(before, after); keeps || err != nil {
			return keeps, err
		}
	}
	return false, nil
}

func (j *judge) keepsReceipts(ctx context.Context, c comparison, reference, v *version) (keeps bool, err error) {
	if reference.withReceipts == nil && !reference.isTooWide {
		reference.withReceipts, err = j.runsWithReceipts(ctx, reference.system)
		reference.isTooWide = errors.Is(err, lts.ErrLimit)
	}
	if reference.withReceipts == nil {
		return false, cmp.Or(err, lts.ErrLimit)
	}
	after, err := j.runsWithReceipts(ctx, v.system)
	if err != nil {
		return false, err
	}
	return c.includes(reference.withReceipts, after)
}

// observer is the party that hears of each receipt. No pool can have this name.
const observer cfsm.Role = "\x00observer"

// receiptStates limits the search for runs with receipts, which has about the square of the states of the plain one.
const receiptStates = 30_000

// runsWithReceipts is the order of the sends in a system whose machines report each receipt to the observer.
func (j *judge) runsWithReceipts(ctx context.Context, system *model.System) (*cfsm.Conversation, error) {
	hasThreads := func(m *cfsm.Machine) bool { return m.Threads != nil }
	if system.Machines.Crowds != nil || slices.ContainsFunc(system.Machines.Machines, hasThreads) {
		return nil, lts.ErrLimit
	}
	observed := &cfsm.System{}
	for _, machine := range system.Machines.Machines {
		observed.Machines = append(observed.Machines, reporting(machine))
	}
	options := j.Search
	options.MaxStates = min(options.MaxStates, receiptStates)
	analysis, err := cfsm.NewAnalysisContext(ctx, observed, options)
	if err != nil {
		return nil, err
	}
	return analysis.SendOrder(ctx)
}

// reporting returns a machine that sends a report after each receipt from a modelled pool.
func reporting(machine *cfsm.Machine) *cfsm.Machine {
	m := &cfsm.Machine{Role: machine.Role, States: slices.Clone(machine.States)}
	for state := range machine.States {
		out := slices.Clone(machine.States[state].Out)
		m.States[state].Out = out
		for i, t := range out {
			if t.Kind != cfsm.Receive || t.Open {
				continue
			}
			label := reportOf(t.Peer, t.Label)
			report := cfsm.Transition{Kind: cfsm.Send, Peer: observer, Label: label, Open: true, To: t.To}
			out[i].To = len(m.States)
			m.States = append(m.States, cfsm.State{Out: []cfsm.Transition{report}})
		}
	}
	return m
}

func reportOf(sender cfsm.Role, label cfsm.Label) cfsm.Label {
	return cfsm.Label(sender) + "\x00" + label
}

// comparison labels the runs of two versions alike. A message that has no label is left aside.
type comparison struct {
	budget        lts.Budget
	before, after map[cfsm.Interaction]lts.Label
	// leavesBorder says that a message which had one end on a pool has a step there. It was sent and received at once,
	// so there are no two events whose order could be kept.
	leavesBorder bool
}

func newComparison(budget lts.Budget, reference, v *version) comparison {
	kin := newKinship(reference.system, v.system)
	counts, isOpen := map[int]bool{}, map[int]bool{}
	for message, family := range kin.before {
		counts[family] = counts[family] || !slices.Contains(reference.dead, message)
		isOpen[family] = isOpen[family] || lacksAStep(reference.system.Messages[message])
	}
	labelled := func(families map[cfsm.Interaction]int) map[cfsm.Interaction]lts.Label {
		labels := map[cfsm.Interaction]lts.Label{}
		for message, family := range families {
			if counts[family] {
				report := cfsm.Interaction{From: message.To, To: observer, Label: reportOf(message.From, message.Label)}
				labels[message] = lts.Label(2 * family)
				labels[report] = lts.Label(2*family + 1)
			}
		}
		return labels
	}
	c := comparison{budget: budget, before: labelled(kin.before), after: labelled(kin.after)}
	for message, family := range kin.after {
		c.leavesBorder = c.leavesBorder || isOpen[family] && !lacksAStep(v.system.Messages[message])
	}
	return c
}

func lacksAStep(m *meaning.Message) bool { return len(m.Senders) == 0 || len(m.Receivers) == 0 }

// includes tells whether the second conversation has all runs of the first.
func (c comparison) includes(before, after *cfsm.Conversation) (bool, error) {
	if before.Runs.Len() == 0 || after.Runs.Len() == 0 {
		return before.Runs.Len() == 0, nil
	}
	wanted, err := c.rename(before, c.before)
	if err != nil {
		return false, err
	}
	offered, err := c.rename(after, c.after)
	if err != nil {
		return false, err
	}
	lost, err := lts.Compare(c.budget, wanted, offered, lts.Included)
	return err == nil && lost == nil, err
}

func (c comparison) rename(
	conversation *cfsm.Conversation, labels map[cfsm.Interaction]lts.Label,
) (*lts.Nested, error) {
	return conversation.Runs.Rename(c.budget, func(label lts.Label) lts.Label {
		if common, counts := labels[conversation.Interactions[label]]; counts {
			return common
		}
		return lts.Tau
	})
}
