package collab

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// drawnFlows resolves the message flows of all sources, and reports those that only touch an end.
func drawnFlows(log *diag.Log, x *index) []*MessageFlow {
	var flows []*MessageFlow
	for _, s := range x.sources {
		if s.Collaboration == nil {
			continue
		}
		messages := flow.MessageIndex(s.Document)
		for _, listed := range s.Collaboration.MessageFlows {
			drawn := x.messageContacts.Seen(listed)
			origin := x.words[s.Document].Origin(s.File, "message flow", &drawn.Element)
			f := &MessageFlow{
				Ref:           Ref{s.Document, drawn.ID},
				Origin:        origin,
				From:          x.endpoint(Ref{s.Document, drawn.Source}),
				To:            x.endpoint(Ref{s.Document, drawn.Target}),
				Name:          origin.Name,
				documentation: drawn.Documentation,
				sources:       drawn.Sources,
			}
			if m := messages[drawn.Message]; m != nil {
				f.Name = cmp.Or(f.Name, names.Of(m))
				f.documentation = cmp.Or(f.documentation, m.Documentation)
			}
			if contact, touches := x.messageContacts[listed]; touches {
				reportContact(log, s, f, contact)
			}
			flows = append(flows, f)
		}
	}
	return flows
}

// unbroken leaves out the flows that join no two pools, and reports them.
func unbroken(log *diag.Log, drawn []*MessageFlow) []*MessageFlow {
	var flows []*MessageFlow
	for _, f := range drawn {
		if joinsTwoPools(f.From, f.To) {
			flows = append(flows, f)
		} else {
			reportBroken(log, f)
		}
	}
	return flows
}

func joinsTwoPools(from, to Endpoint) bool {
	return from.Pool != nil && to.Pool != nil && from.Pool != to.Pool
}

func reportBroken(log *diag.Log, f *MessageFlow) {
	var d *diag.Diagnostic
	switch {
	case f.From.Pool == nil && f.To.Pool == nil:
		d = log.About(diag.BrokenFlow, f.Origin, "is connected at neither end. Connect or delete it.")
	case f.To.Pool == nil:
		d = log.Add(diag.BrokenFlow, f.Origin,
			"The message flow out of %s ends at no pool or step, so nobody gets the message. Connect its end.",
			f.From.describe())
	case f.From.Pool == nil:
		d = log.Add(diag.BrokenFlow, f.Origin,
			"The message flow into %s starts at no pool or step, so nobody sends the message. Connect its start.",
			f.To.describe())
	default:
		d = log.Add(diag.BrokenFlow, f.Origin,
			"The message flow from %s to %s stays inside the pool %s. "+
				"Messages go between pools; inside one, use a sequence flow.",
			f.From.describe(), f.To.describe(), f.From.Pool.Role)
	}
	for _, e := range []Endpoint{f.From, f.To} {
		if e.Node != nil {
			d.Severs = append(d.Severs, e.Node.ID)
		}
	}
}

// byRoute sorts the flows and splits them by route. Within one, they come in the order in which tokens reach them.
func byRoute(flows []*MessageFlow) [][]*MessageFlow {
	slices.SortStableFunc(flows, func(x, y *MessageFlow) int {
		return cmp.Or(
			cmp.Compare(x.From.Pool.Role, y.From.Pool.Role),
			cmp.Compare(x.To.Pool.Role, y.To.Pool.Role),
			cmp.Compare(x.From.Rank(), y.From.Rank()),
			cmp.Compare(x.To.Rank(), y.To.Rank()),
			cmp.Compare(x.Name, y.Name),
		)
	})
	var routes [][]*MessageFlow
	for i, f := range flows {
		if i == 0 || f.route() != flows[i-1].route() {
			routes = append(routes, nil)
		}
		last := len(routes) - 1
		routes[last] = append(routes[last], f)
	}
	return routes
}
