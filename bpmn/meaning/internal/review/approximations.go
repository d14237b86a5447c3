package review

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

// approximatedElement tells where package tokennet departs from the standard whatever the tokens do.
func approximatedElement(log *diag.Log, n *flow.Node, talks func(*flow.Node) bool) {
	say := func(text string) *diag.Diagnostic { return log.About(diag.Approximation, n.Origin, "%s", text) }
	if n.Loop.Multiple() {
		say("runs several times over (multi-instance). One instance is analysed.")
	}
	switch {
	case n.IsCompensation():
		d := say("compensates other work. Compensation is taken never to run.")
		d.Severs = severedFrom(n)
	case n.Throws() && n.Has(bpmn.OnCompensate):
		say("asks for compensation. It is taken to pass without running any.")
	case n.Kind == bpmn.Complex:
		say("has a rule that is not evaluated. It is taken as an inclusive gateway.")
	case n.Kind == bpmn.AdHocSubProcess:
		say("is taken to run each of its activities at most once, in any order.")
	case isNonInterruptingHandler(n) && n.Contains(talks):
		say("does not interrupt, so several may run at once. They are taken to run one after another.")
	case n.Kind.HasBands() && n.Kind != bpmn.ChoreographyTask && len(n.Inner()) == 0:
		say("has no content in this file. It is taken as a step without messages.")
	case len(n.OptionalFlows()) > tokennet.MaxOptionalFlows:
		say("has too many optional branches to try every combination. It is taken to follow one of them, or all.")
	}
}

func isNonInterruptingHandler(n *flow.Node) bool {
	return n.Handler && slices.ContainsFunc(n.Children, func(child *flow.Node) bool {
		return child.Kind == bpmn.StartEvent && child.Continues
	})
}

// StateSpace tells of the approximations that only playing the net shows, and records the first overflow of tokens.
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
}
