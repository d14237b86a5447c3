package review

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

// StateSpace tells what only playing the net shows, and records the first overflow of tokens.
func StateSpace(m *sourcemap.Map, space *tokennet.StateSpace) {
	if space.Cut >= 0 && m.Overflow == nil {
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
	for _, n := range space.Net.Queued(space.Markings) {
		m.Log.About(diag.Approximation, n.Origin,
			"can be started while it is running. The second start is taken to wait for the first to end.")
	}
	for _, n := range space.Net.Uncoded {
		m.Log.About(diag.Approximation, n.Origin,
			"does not say which error or escalation it throws. It is taken to be the one that is caught round it.")
	}
	for _, merge := range space.Net.Merges(space.Doubled) {
		d := m.Log.Add(diag.LackOfSynchronisation, merge.At.Origin,
			"The branches of %s meet at %s without a join, so %s can run once for each. "+
				"If it should run once, join them with a parallel or inclusive gateway.",
			names.Describe(merge.Fork.Origin), names.Describe(merge.At.Origin), names.Describe(merge.Step.Origin))
		if merge.Step != merge.At {
			d.AlsoAt(merge.Step.Origin)
		}
	}
}

// UnthrownSignals tells of the signal events of a pool that no throw of the model reaches.
func UnthrownSignals(log *diag.Log, net *tokennet.Net) {
	for _, n := range net.Unthrown {
		log.About(diag.Assumption, n.Origin,
			"waits for a signal that nothing in the model throws. It is taken to come from outside, at any moment.")
	}
}
