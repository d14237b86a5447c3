package meaning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// stage gives a choreography's tasks their messages.
type stage struct {
	roles    map[string]cfsm.Role
	flows    map[string]*bpmn.Flow
	messages map[string]*bpmn.Element
	// tasks holds the called choreographies that are a single task.
	tasks map[string]*bpmn.Collaboration
	// spelling maps an interaction with a key for its label to that label.
	spelling map[cfsm.Interaction]cfsm.Label
	nameless unique
}

// castParties makes one party of all participants with one name, since some tools write one for each band.
func (p *Performance) castParties(doc *bpmn.Document, c *bpmn.Collaboration) {
	s, byName, taken := p.stage, map[string]*Party{}, unique{}
	s.messages = messageIndex(doc)
	for _, other := range slices.Concat([]*bpmn.Collaboration{c}, doc.Choreographies, doc.Collaborations) {
		for _, f := range other.MessageFlows {
			s.flows[f.ID] = f
		}
		for _, drawn := range other.Participants {
			if s.roles[drawn.ID] != "" {
				continue
			}
			name := nameOf(&drawn.Element)
			party := byName[Key(name)]
			if party == nil || name == "" {
				party = &Party{Role: cfsm.Role(taken.name(cmp.Or(name, "Participant"), "%s %d")), Origin: originOf(doc.File, "participant", &drawn.Element)}
				byName[Key(name)], p.Parties = party, append(p.Parties, party)
			}
			s.roles[drawn.ID], party.IDs = party.Role, slices.Concat(party.IDs, []string{drawn.ID}, drawn.Sources)
			party.Multiple, party.Documentation = party.Multiple || drawn.Multiple, cmp.Or(party.Documentation, drawn.Documentation)
		}
	}
	p.Parties = sortedBy(p.Parties, func(party *Party) cfsm.Role { return party.Role })
}

func (p *Performance) castMessages(nodes, calls []*node) error {
	for _, n := range sortedBy(nodes, func(n *node) int { return n.rank }) {
		flows := p.stage.flowsOf(n)
		for _, f := range flows {
			i, named := p.stage.interaction(n, f, calls)
			if i.From == i.To {
				return &bpmn.Error{File: n.origin.File, Line: n.Line, Cause: fmt.Sprintf("%s has %s on both of its bands; a message needs two participants", Describe(n.origin), i.From)}
			}
			m := p.Messages[i]
			if m == nil {
				m = &Message{Named: named, Position: len(p.Messages), documentation: n.Documentation}
				p.Messages[i] = m
			}
			m.Flows, m.Senders = append(m.Flows, originOf(n.origin.File, "message flow", &f.Element)), appendNew(m.Senders, n.origin)
			if m.Receivers, m.Sources = m.Senders, appendNew(m.Sources, f.Sources...); f == flows[0] {
				m.task = cmp.Or(m.task, n.origin.Name)
			}
		}
		inner := calls
		if n.callee != nil {
			inner = append(slices.Clip(calls), n)
		}
		if err := p.castMessages(n.inner(), inner); err != nil {
			return err
		}
	}
	return nil
}

func (s *stage) flowsOf(n *node) (flows []*bpmn.Flow) {
	if task := s.tasks[n.Calls]; task != nil {
		connected := slices.DeleteFunc(slices.Clone(task.MessageFlows), func(f *bpmn.Flow) bool { return s.roles[f.Source] == "" || s.roles[f.Target] == "" })
		return sortedBy(connected, func(f *bpmn.Flow) int {
			if s.role(f.Source, []*node{n}) == s.roles[n.Initiator] {
				return 0
			}
			return 1
		})
	}
	for _, id := range n.MessageFlows {
		if f := s.flows[id]; f != nil && n.Kind == bpmn.ChoreographyTask {
			flows = append(flows, f)
		}
	}
	return flows
}

// role is who plays a participant of a called choreography.
func (s *stage) role(id string, calls []*node) cfsm.Role {
	for _, call := range slices.Backward(calls) {
		if at := slices.IndexFunc(call.ParticipantPairs, func(p bpmn.Pair) bool { return p.Inner == id && s.roles[p.Outer] != "" }); at >= 0 {
			id = call.ParticipantPairs[at].Outer
		}
	}
	return s.roles[id]
}

// interaction names a message after itself, else its flow, else its task. Names that differ only in case or white
// space get the spelling that comes first.
func (s *stage) interaction(n *node, f *bpmn.Flow, calls []*node) (i cfsm.Interaction, named bool) {
	name := nameOf(&f.Element)
	if m := s.messages[f.Message]; m != nil {
		name = cmp.Or(nameOf(m), name)
	}
	if s.tasks[n.Calls] != nil {
		calls = append(slices.Clip(calls), n)
	}
	i = cfsm.Interaction{From: s.role(f.Source, calls), To: s.role(f.Target, calls)}
	name = cmp.Or(name, n.origin.Name)
	named = name != ""
	key := cfsm.Interaction{From: i.From, To: i.To, Label: cfsm.Label(Key(name))}
	if name == "" {
		key.Label = cfsm.Label(" " + f.ID)
	}
	if s.spelling[key] == "" {
		if name == "" {
			name = s.nameless.name("Unnamed message", "%s %d")
		}
		s.spelling[key] = cfsm.Label(name)
	}
	i.Label = s.spelling[key]
	return i, named
}

func (s *stage) phases(n *node, calls []*node) (before, after []phase) {
	for _, f := range s.flowsOf(n) {
		i, _ := s.interaction(n, f, calls)
		before = append(before, phase{acts: []act{{kind: cfsm.Send, message: i, node: n, tie: i, flow: f.ID}}})
	}
	return before, nil
}

func (s *stage) decision(n *node, branch *link) act { return ownDecision(n, branch) }
