package ambiguity

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Explain reports the answer to each point as an assumption, which is doubtful if the result rests on overruling the
// drawing. The messages are those of the chosen reading.
func Explain(log *diag.Log, ambiguities []Ambiguity, choice Choice, messages *collab.Messages) {
	for _, a := range ambiguities {
		d := log.About(diag.Assumption, a.Node.Origin, "%s", explanation(a.Point, choice.Reading[a.Point], messages))
		if doubt, doubtful := choice.Doubts[a.Point]; doubtful {
			d.Doubt("%s, %s. %s", supposition(a), consequence(doubt, choice.Score), remedies[a.Question])
		}
	}
	if choice.CutShort {
		explainCutShort(log, ambiguities, choice.Score)
	}
}

// supposition opens a sentence about the answer that the drawing suggests.
func supposition(a Ambiguity) string {
	switch {
	case a.Question == NeedsOne:
		return "If it needs all of them"
	case a.Question == IsOneMessage:
		return "If each flow is a message of its own"
	case a.Likely:
		return "If it waits first, as its type says"
	}
	return "If it sends first, as its type says"
}

// consequence says in a clause how the result under a doubt differs from the chosen one.
func consequence(doubt Doubt, chosen Score) string {
	stalled := collect.Find(doubt.Stalled, func(n *flow.Node) bool { return !slices.Contains(chosen.Stalled, n) })
	switch {
	case doubt.Unknown:
		return "the result is unknown, because that check reached a limit"
	case doubt.Fault != "":
		return doubt.Fault
	case stalled != nil:
		return "the messages of " + names.Describe(stalled.Origin) + " cannot all be exchanged"
	case doubt.Danger > chosen.Danger:
		return "safety is proved only up to a bound"
	case doubt.Deviation > 0 && chosen.Deviation == 0:
		return "the collaboration does not conform"
	}
	return "the result is another"
}

var remedies = map[Question]string{
	ReceivesFirst: "Split it into a step that sends and one that receives.",
	NeedsOne:      "If one is enough, wait for them at an event-based gateway.",
	IsOneMessage:  "If they are one message, give the flows one name.",
}

// explainCutShort is a warning if a reading that was passed over may have another result.
func explainCutShort(log *diag.Log, ambiguities []Ambiguity, chosen Score) {
	rule, risk := diag.DoubtfulAssumption, "give another result"
	if chosen.passes() {
		rule, risk = diag.Assumption, "give a simpler conversation"
	}
	d := log.Add(rule, ambiguities[0].Node.Origin,
		"Not every way to read the drawing could be checked. One that was left out may %s. "+
			"Split the tasks that have several message flows, such as %s, and name the flows.",
		risk, names.Describe(ambiguities[0].Node.Origin))
	for _, a := range ambiguities {
		d.At = collect.AppendNew(d.At, a.Node.Origin)
	}
}

func explanation(p Point, yes bool, messages *collab.Messages) string {
	in, out := labels(messages.In[p.Node]), labels(messages.Out[p.Node])
	switch {
	case p.Question == ReceivesFirst && yes:
		return fmt.Sprintf("both sends and receives. It is taken to wait for %s first, and then to send %s.", in, out)
	case p.Question == ReceivesFirst:
		return fmt.Sprintf("both sends and receives. It is taken to send %s first, and then to wait for %s.", out, in)
	case p.Question == NeedsOne && yes:
		return fmt.Sprintf("has several incoming messages (%s). It is taken to need any one of them.", in)
	case p.Question == NeedsOne:
		return fmt.Sprintf("has several incoming messages (%s). It is taken to need all of them.", in)
	case yes:
		return fmt.Sprintf("has several unnamed flows to %s. They are taken as one message, sent once.", p.To.Role)
	}
	return fmt.Sprintf("has several unnamed flows to %s. They are taken as different messages, and all are sent.",
		p.To.Role)
}

func labels(messages []*collab.Message) string {
	list := make([]cfsm.Label, len(messages))
	for i, m := range messages {
		list[i] = m.Label
	}
	return names.List(list, "and")
}
