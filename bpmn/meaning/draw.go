package meaning

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// Style says how a choreography is drawn.
type Style struct {
	// OneWay keeps a request and its direct reply in two tasks.
	OneWay bool
	// Note, unless empty, is written on the diagram.
	Note string
}

// Draw returns a document with the choreography of a global type, not yet laid out. If the type was derived from a
// model, the choreography speaks in the model's words; else model is nil.
func Draw(g *gmst.Global, model *Model, style Style) *bpmn.Document {
	cast := &Cast{}
	if model != nil {
		cast = &model.Cast
	}
	s := newSkeleton(g)
	newWords(model).annotate(s)
	if !style.OneWay {
		s.pairUp(cast)
	}
	doc, ids := &bpmn.Document{}, bpmn.IDs{"bpmnchor-definitions": true}
	c := &bpmn.Collaboration{Element: bpmn.Element{Name: cast.Origin.Name, Documentation: cast.Documentation}}
	participants := cast.participants(g.Roles(), ids, c)
	c.ID, c.Graph = ids.Fresh("Choreography"), s.graph(ids, "")
	for _, v := range s.vertices() {
		for _, i := range v.messages {
			drawn := cmp.Or(cast.Messages[i], &Message{})
			sources := idsOf(slices.Concat(drawn.Senders, drawn.Flows, drawn.Receivers)...)
			message := &bpmn.Element{ID: ids.Fresh(stableID("Message", v.node.ID, i.String())), Name: string(i.Label)}
			flow := &bpmn.Flow{
				Element: bpmn.Element{ID: ids.Fresh(stableID("MessageFlow", v.node.ID, i.String())), Sources: sources},
				Source:  participants[i.From], Target: participants[i.To], Message: message.ID,
			}
			doc.Messages, c.MessageFlows = append(doc.Messages, message), append(c.MessageFlows, flow)
			n := v.node
			if n.MessageFlows = append(n.MessageFlows, flow.ID); n.Initiator == "" {
				n.Name, n.Initiator, n.Participants, n.Loop = cmp.Or(drawn.task, message.Name), flow.Source, []string{flow.Source, flow.Target}, drawn.loop
			}
			if n.Documentation != drawn.documentation && drawn.documentation != "" {
				n.Documentation += map[bool]string{true: "\n\n"}[n.Documentation != ""] + drawn.documentation
			}
			n.Sources = appendNew(n.Sources, sources...)
		}
	}
	if style.Note != "" {
		c.Notes = []*bpmn.Element{{ID: ids.Fresh("Note"), Name: style.Note}}
	}
	doc.Choreographies = []*bpmn.Collaboration{c}
	return doc
}

// participants adds a participant for each role, with its pool's id where that is legal, and returns their ids.
func (c *Cast) participants(roles []cfsm.Role, ids bpmn.IDs, to *bpmn.Collaboration) map[cfsm.Role]string {
	given, parties := map[cfsm.Role]string{}, map[cfsm.Role]*Party{}
	for _, party := range c.Parties {
		parties[party.Role] = party
	}
	for _, role := range roles {
		p, wish := &bpmn.Participant{Element: bpmn.Element{Name: string(role)}}, stableID("Participant", string(role))
		if party := parties[role]; party != nil {
			wish, p.Documentation, p.Multiple = party.Origin.ID, party.Documentation, party.Multiple
		}
		if p.ID = ids.Fresh(wish); p.ID != wish && parties[role] != nil {
			p.Sources = []string{wish}
		}
		given[role], to.Participants = p.ID, append(to.Participants, p)
	}
	return given
}

// pairUp makes one task of a request and the reply that follows it directly. That keeps the runs, because other
// threads may still come between the two messages of a task.
func (s *skeleton) pairUp(cast *Cast) {
	drawn := func(i cfsm.Interaction) *Message { return cmp.Or(cast.Messages[i], &Message{}) }
	// A task of the source that sends one message and receives the other shows which belong together.
	oneTask := func(request, reply cfsm.Interaction) bool {
		shared := func(x, y []*cfsm.Origin) bool {
			return slices.ContainsFunc(x, func(o *cfsm.Origin) bool { return slices.Contains(y, o) })
		}
		return reply.From == request.To && reply.To == request.From &&
			(shared(drawn(request).Senders, drawn(reply).Receivers) || shared(drawn(request).Receivers, drawn(reply).Senders))
	}
	for _, v := range s.vertices() {
		if v.op != gmst.Message || len(v.out) == 0 || v.out[0].to.op != gmst.Message {
			continue
		}
		next := v.out[0].to
		request, reply := v.messages[0], next.messages[0]
		if after := next.out[0].to; after.op == gmst.Message && oneTask(reply, after.messages[0]) && !oneTask(request, reply) {
			continue
		}
		if reply.From == request.To && reply.To == request.From && drawn(request).loop == drawn(reply).loop && (oneTask(request, reply) || !v.answers()) {
			v.messages = append(v.messages, reply)
			next.bypass()
		}
	}
}

// answers tells whether a task is itself one of the replies to a request, so that what follows does not answer it.
func (v *vertex) answers() bool {
	opposite := func(x, y *vertex) bool {
		return x.op == gmst.Message && y.op == gmst.Message && len(x.messages) == 1 && x.messages[0].From == y.messages[0].To && x.messages[0].To == y.messages[0].From
	}
	choice := v.in[0].from
	if choice.op != gmst.Choice {
		return false
	}
	requests, _ := choice.nearest(false)
	return slices.ContainsFunc(requests, func(request *vertex) bool { return opposite(request, v) })
}
