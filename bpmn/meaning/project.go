package meaning

import (
	"cmp"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Part is one role's share of runs whose labels index interactions: the others' messages are hidden.
func Part(budget lts.Budget, runs *lts.Nested, interactions []cfsm.Interaction, role cfsm.Role) (*lts.Nested, error) {
	part, err := runs.Rename(budget, func(l lts.Label) lts.Label {
		if i := interactions[l]; i.From != role && i.To != role {
			return lts.Tau
		}
		return l
	})
	if err != nil {
		return nil, err
	}
	if part, err = part.Inline(budget, wideStates); err != nil {
		return nil, err
	}
	// A role whose part is over may end, even if the others go on for ever.
	part.Final = slices.Clone(part.Final)
	for s, edges := range part.Edges {
		part.Final[s] = part.Final[s] || len(edges) == 0
	}
	part.Automaton, err = part.Minimal(budget)
	return part, err
}

// Roles lists those who send or receive a message, in order.
func (p *Performance) Roles() []cfsm.Role {
	var roles []cfsm.Role
	for _, i := range p.Interactions {
		roles = append(roles, i.From, i.To)
	}
	slices.Sort(roles)
	return slices.Compact(roles)
}

// Project returns a document with a collaboration in which each pool plays its part, not yet laid out. If only is
// not empty, the other pools are black boxes. Whether the pools together keep to the choreography is for the
// caller to check.
//
// A pool with parallel gateways may have to choose a branch before it can know which. The roles in plain are drawn
// state by state instead, which is longer but never blind.
func (p *Performance) Project(ctx context.Context, only cfsm.Role, plain []cfsm.Role) (*bpmn.Document, error) {
	doc, ids := &bpmn.Document{File: p.Origin.File}, bpmn.IDs{"bpmnchor-definitions": true}
	c := &bpmn.Collaboration{Element: bpmn.Element{Name: p.Origin.Name, Documentation: p.Documentation}}
	var roles []cfsm.Role
	for _, i := range sortedBy(p.Interactions, func(i cfsm.Interaction) int { return p.Messages[i].Position }) {
		roles = appendNew(roles, i.From, i.To)
	}
	pools := p.participants(roles, ids, c)
	c.ID, doc.Collaborations = ids.Fresh("Collaboration"), []*bpmn.Collaboration{c}
	messages := map[cfsm.Interaction]string{}
	for _, i := range p.Interactions {
		messages[i] = ids.Fresh(stableID("Message", i.String()))
		doc.Messages = append(doc.Messages, &bpmn.Element{ID: messages[i], Name: string(i.Label)})
	}
	words := newWords(nil)
	words.read(p.net, nil)
	senders, receivers := map[cfsm.Interaction][]string{}, map[cfsm.Interaction][]string{}
	for _, pool := range c.Participants {
		role := cfsm.Role(pool.Name)
		if only != "" && role != only {
			continue
		}
		s, err := p.process(ctx, role, slices.Contains(plain, role))
		if err != nil {
			return nil, err
		}
		words.annotatePool(s)
		pool.Process = ids.Fresh(stableID("Process", pool.Name))
		doc.Processes = append(doc.Processes, &bpmn.Process{Element: bpmn.Element{ID: pool.Process}, Graph: s.graph(ids, pool.Name)})
		for _, v := range s.vertices() {
			for _, i := range v.messages {
				if v.node.Message = messages[i]; i.From == role {
					senders[i] = append(senders[i], v.node.ID)
				} else {
					receivers[i] = append(receivers[i], v.node.ID)
				}
			}
		}
	}
	for _, i := range p.Interactions {
		from, to := senders[i], receivers[i]
		for n := range max(len(from), len(to)) {
			// Flows of one name are one message, so each node needs only one.
			flow := &bpmn.Flow{Source: pools[i.From], Target: pools[i.To], Message: messages[i]}
			if len(from) > 0 {
				flow.Source = from[n%len(from)]
			}
			if len(to) > 0 {
				flow.Target = to[n%len(to)]
			}
			flow.Element = bpmn.Element{ID: ids.Fresh(stableID("MessageFlow", flow.Source, flow.Target)), Name: string(i.Label)}
			c.MessageFlows = append(c.MessageFlows, flow)
		}
	}
	return doc, nil
}

// process draws a role's part.
func (p *Performance) process(ctx context.Context, role cfsm.Role, plain bool) (*skeleton, error) {
	budget := lts.NewBudget(ctx, p.options.MaxStates)
	part, err := Part(budget, p.Runs, p.Interactions, role)
	if err != nil {
		return nil, err
	}
	if plain {
		flat, err := part.Flatten(budget)
		if err != nil {
			return nil, err
		}
		part = lts.Flat(flat)
	}
	first, optional, _ := part.After(nil)
	passive := len(first) > 0 && !slices.ContainsFunc(first, func(l lts.Label) bool { return p.Interactions[l].From == role })
	// A pool that must take part and loops back to its beginning is clearer with that loop drawn.
	onDemand := optional || rests(part.Automaton)
	if passive = passive && (onDemand || len(part.Reverse()[0]) == 0); passive {
		if part.Automaton, err = OneInstance(budget, part.Automaton); err != nil {
			return nil, err
		}
	}
	var net *petri.Net
	if plain {
		net = stateMachine(part.Automaton)
	} else if net, err = petri.Synthesise(budget, part); err != nil {
		return nil, err
	}
	s := newSkeleton(gmst.FromNet(net, p.Interactions))
	for _, v := range s.vertices() {
		switch {
		case v.op == gmst.Choice:
			v.localChoice(role)
		case v.op == gmst.Message && v.messages[0].From == role:
			drawn := p.Messages[v.messages[0]]
			v.node.Kind, v.node.Name, v.node.Documentation = bpmn.SendTask, cmp.Or(drawn.task, string(v.messages[0].Label)), drawn.documentation
		case v.op == gmst.Message:
			v.node.Kind, v.node.Name, v.node.Triggers = bpmn.CatchEvent, string(v.messages[0].Label), []bpmn.Trigger{{Kind: bpmn.OnMessage}}
		}
	}
	if passive {
		s.startByMessages(onDemand)
	}
	return s, nil
}

// rests tells whether a run can both end and go on.
func rests(a *lts.Automaton) bool {
	for s, edges := range a.Edges {
		if a.Final[s] && len(edges) > 0 {
			return true
		}
	}
	return false
}

func stateMachine(a *lts.Automaton) *petri.Net {
	net := &petri.Net{Places: a.Len()}
	for s, edges := range a.Edges {
		from := []petri.Place{petri.Place(s)}
		for _, e := range edges {
			net.Transitions = append(net.Transitions, petri.Transition{Label: e.Label, In: from, Out: []petri.Place{petri.Place(e.To)}})
		}
		if a.Final[s] {
			net.Transitions = append(net.Transitions, petri.Transition{Label: lts.Tau, In: from})
		}
	}
	return net
}

// OneInstance is what a pool that only messages start must do for each start. It may never start, and starts anew
// when it has ended, so it ends wherever its part is back at the beginning.
func OneInstance(budget lts.Budget, part *lts.Automaton) (*lts.Automaton, error) {
	idle := &lts.Automaton{Edges: part.Edges, Final: append([]bool{true}, part.Final[1:]...)}
	idle, err := idle.Minimal(budget)
	if err != nil {
		return nil, err
	}
	ended := idle.AddState(true)
	for _, edges := range idle.Edges {
		for i, e := range edges {
			if e.To == 0 {
				edges[i].To = ended
			}
		}
	}
	idle.Final[0] = false
	return idle.Minimal(budget)
}

// localChoice makes a choice that messages decide event-based. Its other branches then wait for a condition.
func (v *vertex) localChoice(role cfsm.Role) {
	var own []*arc
	for _, a := range v.out {
		first, ends := a.first()
		if a.to.op == gmst.Join || ends && len(first) == 0 || slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return i.From == role }) {
			own = append(own, a)
		}
	}
	if len(own) == len(v.out) {
		return
	}
	v.node.Kind = bpmn.EventBased
	for _, a := range own {
		event, next := newVertex(gmst.Link), a.to
		event.node.Name, event.node.Triggers = "Goes on by itself", []bpmn.Trigger{{Kind: bpmn.OnCondition}}
		a.redirect(event)
		connect(event, next)
	}
}

// startByMessages makes start events of the receives with which a process begins. Where it begins with more than
// that and must start on demand, its start becomes an instantiating gateway.
func (s *skeleton) startByMessages(onDemand bool) {
	gate := s.start
	if next := gate.out[0].to; next.node.Kind == bpmn.EventBased {
		gate = next
	}
	if !slices.ContainsFunc(gate.out, func(a *arc) bool { return a.to.op != gmst.Message }) {
		s.start, gate.node = gate, nil
		for _, a := range gate.out {
			a.to.node.Kind = bpmn.StartEvent
		}
		gate.op, gate.in = gmst.Link, nil
	} else if onDemand {
		s.start.node.Kind, s.start.node.Instantiates = bpmn.EventBased, true
	}
}
