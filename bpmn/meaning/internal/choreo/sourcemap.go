package choreo

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// addParticipants makes one participant of all with one name, since some tools write one for each band. It returns
// the role of each id.
func addParticipants(
	stop *halt.Point, source *sourcemap.Map, file string, declarers []*bpmn.Collaboration,
) map[string]cfsm.Role {
	roles := map[string]cfsm.Role{}
	byName := map[string]*sourcemap.Participant{}
	taken := names.Unique{}
	var all []*sourcemap.Participant
	for _, declarer := range declarers {
		for _, drawn := range declarer.Participants {
			stop.Check()
			if roles[drawn.ID] != "" {
				continue
			}
			name := names.Of(&drawn.Element)
			p := byName[names.Key(name)]
			if p == nil || name == "" {
				p = &sourcemap.Participant{
					Role:   cfsm.Role(taken.Numbered(cmp.Or(name, "Participant"))),
					Origin: names.Origin(file, "participant", &drawn.Element),
				}
				byName[names.Key(name)] = p
				all = append(all, p)
			}
			roles[drawn.ID] = p.Role
			p.IDs = slices.Concat(p.IDs, []string{drawn.ID}, drawn.Sources)
			p.Multiple = p.Multiple || drawn.Multiple
			p.Multiplicity = cmp.Or(p.Multiplicity, drawn.Multiplicity)
			p.Documentation = cmp.Or(p.Documentation, drawn.Documentation)
		}
	}
	source.Participants = collect.SortedBy(all, func(p *sourcemap.Participant) cfsm.Role { return p.Role })
	return roles
}

// addMessages records the messages of the nodes and of all that they run, those nearest the start first.
func addMessages(source *sourcemap.Map, messaging *taskMessaging, nodes []*flow.Node, calls flow.CallStack) error {
	for _, n := range collect.SortedBy(nodes, func(n *flow.Node) int { return n.Rank }) {
		n.Owner.Halt.Check()
		flows := messaging.flowsOf(n)
		for _, f := range flows {
			i, named := messaging.interaction(n, f, calls)
			if i.From == i.To {
				return &bpmn.Error{File: n.Origin.File, Line: n.Line, Cause: fmt.Sprintf(
					"%s has %s on both of its bands; a message needs two participants",
					names.Describe(n.Origin), i.From)}
			}
			m := source.Messages[i]
			if m == nil {
				m = &sourcemap.Message{Named: named, Position: len(source.Messages), Documentation: n.Documentation}
				source.Messages[i] = m
			}
			m.Flows = append(m.Flows, n.Owner.Words.Origin(n.Origin.File, "message flow", &f.Element))
			m.Senders = collect.AppendNew(m.Senders, n.Origin)
			m.Receivers = m.Senders
			m.Loop = cmp.Or(m.Loop, n.MultiInstanceMarker(calls))
			m.Sources = collect.AppendNew(m.Sources, f.Sources...)
			// A task is named after its request, not after the reply.
			if f == flows[0] {
				m.Task = cmp.Or(m.Task, n.Origin.Name)
			}
		}
		if err := addMessages(source, messaging, n.Inner(), calls.Enter(n)); err != nil {
			return err
		}
	}
	return nil
}
