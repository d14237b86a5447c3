package flow

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/touch"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// seenFlows lists the sequence flows that are drawn in the content, with the ends that they appear to have.
func (g *Graph) seenFlows(content *bpmn.Graph, contacts touch.Contacts) (seen []*bpmn.Flow) {
	for inner := range content.Walk {
		for _, f := range inner.Flows {
			if _, touches := contacts[f]; !touches {
				seen = append(seen, f)
			}
		}
	}
	for _, contact := range contacts {
		g.Halt.Check()
		if contact.Home == content {
			seen = append(seen, contact.Seen)
			g.contacts = append(g.contacts, contact)
		}
	}
	g.contacts = collect.SortedBy(g.contacts, func(c touch.Contact) string { return c.Seen.ID })
	return seen
}

// ReportContacts tells of the sequence flows that are taken to end at the steps that they touch.
func (g *Graph) ReportContacts(log *diag.Log) {
	sideOf := func(id string, touches bool) Side {
		n := g.ByID[id]
		if n == nil {
			return Side{}
		}
		return Side{Origin: n.Origin, Words: names.Describe(n.Origin), Touches: touches}
	}
	for _, contact := range g.contacts {
		g.Halt.Check()
		f := contact.Seen
		ReportContact(log, g.Words.Origin(g.Doc.File, "sequence flow", &f.Element),
			sideOf(f.Source, contact.AtSource), sideOf(f.Target, contact.AtTarget))
	}
}

// Side is what a flow has at one end, in words too. The zero value is nothing.
type Side struct {
	Origin *cfsm.Origin
	Words  string
	// Touches says that the flow is only drawn there, and not attached.
	Touches bool
}

// ReportContact tells of a flow with a loose end that touches something. The flow comes first among the elements of the
// diagnostic, and then what it touches. It severs nothing: what else goes wrong would go wrong if it were attached.
func ReportContact(log *diag.Log, drawn *cfsm.Origin, from, to Side) {
	const advice = "It was analysed as connected, but an engine would refuse the file. Attach"
	var d *diag.Diagnostic
	switch {
	case from.Touches && to.Touches:
		d = log.Add(diag.BrokenFlow, drawn,
			"The %s from %s to %s touches both, but is attached to neither. %s both ends.",
			drawn.Kind, from.Words, to.Words, advice)
	case to.Touches:
		d = log.Add(diag.BrokenFlow, drawn, "The %s%s ends at %s, but is not attached to it. %s its end.",
			drawn.Kind, from.after(" out of "), to.Words, advice)
	default:
		d = log.Add(diag.BrokenFlow, drawn, "The %s%s starts at %s, but is not attached to it. %s its start.",
			drawn.Kind, to.after(" into "), from.Words, advice)
	}
	for _, side := range []Side{from, to} {
		if side.Touches {
			d.AlsoAt(side.Origin)
		}
	}
}

func (s Side) after(preposition string) string {
	if s.Origin == nil {
		return ""
	}
	return preposition + s.Words
}

// Crossing has the ends, in words, of a sequence flow that leads from one pool to another.
type Crossing struct{ From, To string }

// Report tells that the flow is of the wrong kind.
func (c *Crossing) Report(log *diag.Log, drawn *cfsm.Origin) *diag.Diagnostic {
	return log.Add(diag.BrokenFlow, drawn,
		"The sequence flow from %s to %s crosses the border of a pool, so nothing passes. "+
			"Between pools, use a message flow.", c.From, c.To)
}
