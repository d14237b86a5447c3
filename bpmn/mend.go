package bpmn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Mend completes a choreography of the document as the schema and viewers require: each activity gets its
// participants and its initiator, and each task its message flows, request first, with their messages. It takes
// what is missing from the task's other references and from the drawing, and fails if that is not enough.
func (d *Document) Mend(c *Collaboration) error {
	m := &mender{Document: d, choreography: c, ids: IDs{}, known: map[string]bool{}, flows: map[string]*Flow{}, messages: map[string]bool{}}
	if d.root != nil {
		usedIDs(d.root, m.ids)
	}
	for _, message := range d.Messages {
		m.messages[message.ID], m.ids[message.ID] = true, true
	}
	for _, other := range slices.Concat(d.Choreographies, d.Collaborations) {
		for _, p := range other.Participants {
			m.known[p.ID] = true
		}
		for _, f := range other.MessageFlows {
			m.flows[f.ID], m.ids[f.ID] = f, true
		}
	}
	m.bands, m.carried = map[string][]Shape{}, map[*Node][]*Flow{}
	for _, diagram := range d.Diagrams {
		for _, shape := range diagram.Shapes {
			if shape.Activity != "" {
				m.bands[shape.Activity] = append(m.bands[shape.Activity], shape)
			}
		}
	}
	if err := m.graph(&c.Graph); err != nil {
		return err
	}
	m.adoptFlows()
	for _, n := range m.tasks {
		if err := m.task(n, m.carried[n]); err != nil {
			return err
		}
	}
	return nil
}

// adoptFlows gives each task without flows the unused one between its participants that has its name, or else the
// one that no other task could mean.
func (m *mender) adoptFlows() {
	used, names, bare := map[*Flow]bool{}, map[string]string{}, map[[2]string][]*Node{}
	for _, message := range m.Messages {
		names[message.ID] = message.Name
	}
	between := func(x, y string) [2]string { return [2]string{min(x, y), max(x, y)} }
	for _, n := range m.tasks {
		for _, f := range m.carried[n] {
			used[f] = true
		}
		if pair := between(n.Participants[0], n.Participants[1]); len(m.carried[n]) == 0 {
			bare[pair] = append(bare[pair], n)
		}
	}
	for _, f := range m.choreography.MessageFlows {
		tasks := bare[between(f.Source, f.Target)]
		if len(tasks) > 1 {
			tasks = slices.DeleteFunc(slices.Clone(tasks), func(n *Node) bool {
				return n.Initiator != f.Source || !strings.EqualFold(n.Name, f.Name) && !strings.EqualFold(n.Name, names[f.Message])
			})
		}
		if !used[f] && len(tasks) == 1 && !slices.ContainsFunc(m.carried[tasks[0]], func(other *Flow) bool { return other.Source == f.Source }) {
			m.carried[tasks[0]] = append(m.carried[tasks[0]], f)
		}
	}
}

type mender struct {
	*Document
	choreography    *Collaboration
	ids             IDs
	known, messages map[string]bool
	flows           map[string]*Flow
	bands           map[string][]Shape
	tasks           []*Node
	carried         map[*Node][]*Flow
}

func (m *mender) graph(g *Graph) error {
	for _, n := range g.Nodes {
		if err := m.graph(&n.Graph); err != nil {
			return err
		}
		if !n.Kind.HasBands() {
			continue
		}
		flows := m.participants(n)
		if len(n.Participants) < 2 {
			return &Error{m.File, n.Line, fmt.Sprintf("the %s %q needs two participants, but names %d", n.Kind.Words(), cmp.Or(n.Name, n.ID), len(n.Participants))}
		}
		if n.Kind == ChoreographyTask {
			m.tasks, m.carried[n] = append(m.tasks, n), flows
		}
	}
	return nil
}

// participants settles who takes part in an activity and who starts it, and returns its usable message flows.
func (m *mender) participants(n *Node) (flows []*Flow) {
	candidates, initiators := slices.Concat(n.Participants, []string{n.Initiator}), []string{n.Initiator}
	for _, band := range m.bands[n.ID] {
		if band.Band == TopInitiating || band.Band == BottomInitiating {
			initiators = append(initiators, band.Element)
		}
	}
	for _, id := range n.MessageFlows {
		if f := m.flows[id]; f != nil && m.known[f.Source] && m.known[f.Target] && f.Source != f.Target && !slices.Contains(flows, f) {
			flows, candidates, initiators = append(flows, f), append(candidates, f.Source, f.Target), append(initiators, f.Source)
		}
	}
	for _, band := range m.bands[n.ID] {
		candidates = append(candidates, band.Element)
	}
	for _, inner := range n.Nodes {
		candidates = append(candidates, inner.Participants...)
	}
	n.Participants = nil
	for _, id := range candidates {
		if m.known[id] && !slices.Contains(n.Participants, id) && (n.Kind != ChoreographyTask || len(n.Participants) < 2) {
			n.Participants = append(n.Participants, id)
		}
	}
	for _, id := range slices.Backward(append(initiators, n.Participants...)) {
		if slices.Contains(n.Participants, id) {
			n.Initiator = id
		}
	}
	return flows
}

func (m *mender) task(n *Node, flows []*Flow) error {
	var request, reply *Flow
	for _, f := range flows {
		slot := &reply
		if f.Source == n.Initiator {
			slot = &request
		}
		if *slot != nil || !slices.Contains(n.Participants, f.Source) || !slices.Contains(n.Participants, f.Target) {
			return &Error{m.File, n.Line, fmt.Sprintf("the task %q may carry one message each way between its two participants; the flow %q on line %d is not one of those",
				cmp.Or(n.Name, n.ID), cmp.Or(f.Name, f.ID), f.Line)}
		}
		*slot = f
	}
	if request == nil {
		other := n.Participants[1-slices.Index(n.Participants, n.Initiator)]
		request = &Flow{Element: Element{ID: m.ids.Fresh(n.ID + "_flow"), Line: n.Line}, Source: n.Initiator, Target: other}
		m.choreography.MessageFlows, m.flows[request.ID] = append(m.choreography.MessageFlows, request), request
	}
	n.MessageFlows = nil
	for _, f := range []*Flow{request, reply} {
		if f == nil {
			continue
		}
		if !m.messages[f.Message] {
			f.Message = m.ids.Fresh(f.ID + "_message")
			m.Messages, m.messages[f.Message] = append(m.Messages, &Element{ID: f.Message, Name: f.Name}), true
		}
		n.MessageFlows = append(n.MessageFlows, f.ID)
	}
	return nil
}
