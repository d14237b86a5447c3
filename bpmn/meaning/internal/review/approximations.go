package review

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

// approximatedElement tells where package tokennet departs from the standard whatever the tokens do.
func approximatedElement(log *diag.Log, n *flow.Node, talks func(*flow.Node) bool) {
	say := func(text string) *diag.Diagnostic { return log.About(diag.Approximation, n.Origin, "%s", text) }
	if n.Loop.Multiple() && n.Kind.HasBands() {
		say("runs several times over (multi-instance). One instance is played, and stands for all.")
	}
	uncounted(log, n)
	approximatedTriggers(log, n)
	unusedStart(log, n, talks)
	switch {
	case n.IsCompensation():
		d := say("compensates other work. Compensation is taken never to run.")
		d.Severs = severedFrom(n)
	case n.Throws() && n.Has(bpmn.OnCompensate):
		say("asks for compensation. It is taken to pass without running any.")
	case n.Kind == bpmn.Complex:
		say("has a rule that is not evaluated. It is taken as an inclusive gateway.")
	case n.Kind == bpmn.AdHocSubProcess:
		say("is taken to run each of its activities at most once, in any order and side by side.")
	case isNonInterruptingHandler(n) && n.Contains(talks):
		say("does not interrupt, so several may run at once. They are taken to run one after another.")
	case n.Kind.HasBands() && n.Kind != bpmn.ChoreographyTask && len(n.Inner()) == 0 && !talks(n):
		say("has no content in this file. It is taken as a step without messages.")
	}
}

// uncounted tells of the numbers that are not honoured.
func uncounted(log *diag.Log, n *flow.Node) {
	say := func(format string, args ...any) { log.About(diag.Approximation, n.Origin, format, args...) }
	if tokens := max(n.StartQuantity, n.CompletionQuantity); tokens > tokennet.MaxCount {
		say("has a quantity of %d tokens. It is taken as %d.", tokens, tokennet.MaxCount)
	}
	switch {
	case n.LoopMaximum == nil, tokennet.Rounds(n) > 0:
	case *n.LoopMaximum < 1:
		say("has a loop maximum of %d, which tools write for none. It is taken to repeat any number of times.",
			*n.LoopMaximum)
	default:
		say("repeats up to %d times, which is too many to count. It is taken to repeat any number of times.",
			*n.LoopMaximum)
	}
	for _, t := range n.Triggers {
		if n.Continues && t.Repetitions > 0 && tokennet.Firings(n) == 0 {
			say("fires up to %d times, which is not counted. It is taken to fire any number of times.", t.Repetitions)
		}
	}
}

// approximatedTriggers tells of the catching events whose triggers are not kept apart as the standard has it.
func approximatedTriggers(log *diag.Log, n *flow.Node) {
	if !n.Kind.IsEvent() || n.Throws() {
		return
	}
	say := func(text string) { log.About(diag.Approximation, n.Origin, "%s", text) }
	races := n.Origin.Handler || slices.ContainsFunc(n.In, func(f *flow.SequenceFlow) bool {
		return f.From.Kind == bpmn.EventBased
	})
	catchesEscape := n.Has(bpmn.OnError) || n.Has(bpmn.OnEscalation) || n.Has(bpmn.OnCancel)
	switch {
	case len(n.Triggers) < 2:
	case n.AwaitsAll && races:
		say("needs all its triggers. It is taken to happen with the first, and then to wait for the others.")
	case catchesEscape && (n.Has(bpmn.OnMessage) || n.Has(bpmn.OnSignal)):
		say("catches a message or signal beside an error, escalation or cancellation. " +
			"It is taken to need that message or signal in any case.")
	}
}

// unusedStart tells of an event sub-process that cannot start, and of a start event that a call passes over. That is
// only an assumption if no message depends on it.
func unusedStart(log *diag.Log, n *flow.Node, talks func(*flow.Node) bool) {
	var text string
	switch {
	case n.Handler && len(n.StartEvents()) == 0:
		text = "has no start event, so it is taken never to run."
	case n.Owner.Called && n.Parent == nil && isPassedOver(n):
		text = "is not used: its process is called, and a call enters at the start event without a trigger."
	default:
		return
	}
	rule := diag.Assumption
	var severed []string
	for _, after := range n.Downstream(func(*flow.Node) bool { return true }) {
		for inner := range after.Subtree {
			severed = append(severed, inner.ID)
			if talks(inner) {
				rule = diag.Approximation
			}
		}
	}
	log.About(rule, n.Origin, "%s", text).Severs = severed
}

func isPassedOver(n *flow.Node) bool {
	if len(n.In) > 0 {
		return false
	}
	starts, _ := flow.Starts(n.Owner.Top)
	return slices.Contains(starts, n) && !slices.Contains(flow.CalledStarts(starts), n)
}

func isNonInterruptingHandler(n *flow.Node) bool {
	return n.Handler && slices.ContainsFunc(n.Children, func(child *flow.Node) bool {
		return child.Kind == bpmn.StartEvent && child.Continues
	})
}
