package collab

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/touch"
)

// sequenceContacts finds what the loose ends of sequence flows touch. It looks only at files that may have any.
func (x *index) sequenceContacts() touch.Contacts {
	suspect := map[*bpmn.Document]bool{}
	for _, g := range x.graphs {
		if len(g.Broken) > 0 {
			suspect[g.Doc] = true
		}
	}
	contacts := touch.Contacts{}
	for _, s := range x.sources {
		if suspect[s.Document] || len(strayFlows(s)) > 0 {
			contacts.SequenceFlows(x.halt, s.Document)
		}
	}
	return contacts
}

// strayFlows lists the sequence flows that a file keeps where there are no steps.
func strayFlows(s Source) (stray []*bpmn.Flow) {
	if s.Collaboration != nil {
		stray = append(stray, s.Collaboration.Flows...)
	}
	for _, p := range s.Processes {
		if len(p.Nodes) == 0 {
			stray = append(stray, p.Flows...)
		}
	}
	return stray
}

// findMessageContacts finds what the loose ends of message flows touch.
func (x *index) findMessageContacts() touch.Contacts {
	contacts := touch.Contacts{}
	for _, s := range x.sources {
		if s.Collaboration == nil {
			continue
		}
		isLoose := func(id string) bool { return !x.knows(Ref{s.Document, id}) }
		hasLooseEnd := func(f *bpmn.Flow) bool { return isLoose(f.Source) || isLoose(f.Target) }
		if slices.ContainsFunc(s.Collaboration.MessageFlows, hasLooseEnd) {
			contacts.MessageFlows(x.halt, s.Document, s.Collaboration, isLoose)
		}
	}
	return contacts
}

// knows tells whether an id stands for a step, a process, a lane or a pool in any of the sources.
func (x *index) knows(ref Ref) bool {
	x.halt.Check()
	if ref.ID == "" {
		return false
	}
	if lookUp(x.nodes, ref, x.sources) != nil || lookUp(x.regions, ref, x.sources) != nil {
		return true
	}
	return slices.ContainsFunc(x.sources, func(s Source) bool { return participant(s, ref.ID) != nil })
}

// participant finds a pool of the source's collaboration by its id, or returns nil.
func participant(s Source, id string) *bpmn.Participant {
	if s.Collaboration == nil {
		return nil
	}
	for _, p := range s.Collaboration.Participants {
		if p.ID == id {
			return p
		}
	}
	return nil
}

// reportContact tells of a message flow that is taken to end at what it touches.
func reportContact(log *diag.Log, s Source, f *MessageFlow, contact touch.Contact) {
	sideOf := func(e Endpoint, id string, touches bool) flow.Side {
		switch {
		case e.Pool == nil:
			return flow.Side{}
		case e.Node != nil:
			return flow.Side{Origin: e.Node.Origin, Words: e.describe(), Touches: touches}
		}
		// The pool's own origin may lie in another file, which has its process.
		origin := e.Pool.Origin
		if drawn := participant(s, id); drawn != nil {
			origin = names.Origin(s.File, "pool", &drawn.Element)
		}
		return flow.Side{Origin: origin, Words: e.describe(), Touches: touches}
	}
	flow.ReportContact(log, f.Origin,
		sideOf(f.From, contact.Seen.Source, contact.AtSource), sideOf(f.To, contact.Seen.Target, contact.AtTarget))
}

// markCrossings tells each broken sequence flow that joins two pools so. Those that no pool's process lists are
// reported here, since no review gets to them.
func markCrossings(c *Collaboration) {
	x := c.index
	crossing := func(doc *bpmn.Document, f *bpmn.Flow) *flow.Crossing {
		from, to := x.endpoint(Ref{doc, f.Source}), x.endpoint(Ref{doc, f.Target})
		// Files from one template share ids, so one that only another file has is no sign of a crossing.
		isHere := func(id string) bool { return x.nodes[Ref{doc, id}] != nil || x.borders[Ref{doc, id}] != nil }
		if !joinsTwoPools(from, to) || !isHere(f.Source) || !isHere(f.Target) {
			return nil
		}
		return &flow.Crossing{From: from.describe(), To: to.describe()}
	}
	report := func(doc *bpmn.Document, f *bpmn.Flow) {
		if found := crossing(doc, f); found != nil {
			found.Report(&c.SourceMap.Log, names.Origin(doc.File, "sequence flow", &f.Element))
		}
	}
	for _, p := range c.Pools {
		for _, g := range p.Graphs {
			for _, f := range g.Broken {
				f.Crossing = crossing(g.Doc, f.Flow)
			}
		}
	}
	for _, g := range x.graphs {
		if x.poolOf[g] == nil {
			for _, f := range g.Broken {
				report(g.Doc, f.Flow)
			}
		}
	}
	for _, s := range x.sources {
		for _, f := range strayFlows(s) {
			report(s.Document, f)
		}
	}
}
