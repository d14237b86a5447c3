package review

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

// StateSpace tells what only playing the net shows, and records the first overflow of tokens.
func StateSpace(m *sourcemap.Map, space *tokennet.StateSpace) {
	if space.Graph != nil && space.Cut >= 0 && m.Overflow == nil {
		m.TokenBound = space.Bound
		m.Overflow = &m.Origin
		if n := space.Net.NodeAt[space.Overflow]; n != nil {
			m.Overflow = n.Origin
		}
	}
	for _, n := range space.Net.Throttled {
		m.Log.About(diag.Approximation, n.Origin,
			"can happen again and again without interrupting. It is taken to wait until its last round is over.")
	}
	for _, n := range space.Queued() {
		m.Log.About(diag.Approximation, n.Origin,
			"can be started while it is running. The second start is taken to wait for the first to end.")
	}
	for _, n := range space.Net.Uncoded {
		m.Log.About(diag.Approximation, n.Origin,
			"does not say which error or escalation it throws. It is taken to be the one that is caught round it.")
	}
	joinsThatNeverFire(&m.Log, space)
	for _, merge := range space.Merges() {
		d := m.Log.Add(diag.LackOfSynchronisation, merge.At.Origin,
			"%s can run more than once. The branches of %s meet at %s without a join, so it runs for each. "+
				"If it should run once, join them with a parallel or inclusive gateway.",
			names.Describe(merge.Step.Origin), names.Describe(merge.Fork.Origin), names.Describe(merge.At.Origin))
		if merge.Step != merge.At {
			d.AlsoAt(merge.Step.Origin)
		}
	}
}

// joinsThatNeverFire tells of joins that are no deadlock only because some event clears their tokens away.
func joinsThatNeverFire(log *diag.Log, space *tokennet.StateSpace) {
	var joins []*flow.Node
	for _, p := range space.ClearedAway() {
		// An inclusive join fires with what it gets, so an unused flow into it says nothing.
		if n := space.Net.NodeAt[p]; n != nil && (n.Kind == bpmn.Parallel || n.Kind.IsActivity()) {
			joins = collect.AppendNew(joins, n)
		}
	}
	for _, n := range joins {
		log.About(diag.DoubtfulAssumption, n.Origin,
			"never gets all the tokens that it waits for, so no run passes it. An interrupting event is taken to end "+
				"the wait; until then the process hangs. Check that the branches before it can all arrive.")
	}
}

// UnthrownSignals tells of the signal events of a pool that no throw of the model reaches. That is doubtful if one of
// the throws that nothing catches may be meant for it, because one of the two does not say which signal it is.
func UnthrownSignals(log *diag.Log, net *tokennet.Net, uncaught []*flow.Node) {
	isVague := func(n *flow.Node) bool { return n.Code(bpmn.OnSignal) == "" }
	for _, n := range net.Unthrown {
		d := log.About(diag.Assumption, n.Origin,
			"waits for a signal that nothing in the model throws. It is taken to come from outside, at any moment.")
		throw := collect.Find(uncaught, func(throw *flow.Node) bool { return isVague(n) || isVague(throw) })
		// A start or boundary event that never happens holds up no token.
		if throw != nil && n.Kind == bpmn.CatchEvent {
			d.Doubt("If the signal of %s is meant, it may wait for ever. Let both refer to one signal.",
				names.Describe(throw.Origin))
			d.AlsoAt(throw.Origin)
		}
	}
}
