package ambiguity

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Explain reports the answer to each point as an assumption. The messages are those of the reading.
func Explain(log *diag.Log, ambiguities []Ambiguity, reading Reading, messages *collab.Messages) {
	for _, a := range ambiguities {
		log.About(diag.Assumption, a.Node.Origin, "%s", explanation(a.Point, reading[a.Point], messages))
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
