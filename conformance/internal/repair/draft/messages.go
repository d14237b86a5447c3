package draft

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Message is a message as the analysis of a draft has found it.
type Message struct {
	cfsm.Interaction
	// Flows is empty for a message that is joined by name.
	Flows              []*Flow
	Senders, Receivers []*Step
	// Named is false if the label is not the name of a flow or a message.
	Named bool
	// IsNew says that an edit has added it.
	IsNew bool
}

// Messages lists the messages of the draft's model, in order.
func (d *Draft) Messages(cast *meaning.Cast) (messages []*Message) {
	for interaction, drawn := range cast.Messages {
		m := &Message{
			Interaction: interaction, Named: drawn.Named,
			Senders: d.StepsAt(drawn.Senders), Receivers: d.StepsAt(drawn.Receivers),
		}
		for _, origin := range drawn.Flows {
			if f := d.flows[RefOf(origin)]; f != nil {
				m.Flows = append(m.Flows, f)
			}
		}
		m.IsNew = slices.Contains(d.newMessages, interaction)
		messages = append(messages, m)
	}
	slices.SortFunc(messages, func(x, y *Message) int { return x.Compare(y.Interaction) })
	return messages
}

// StepsAt lists the steps among some elements, each once.
func (d *Draft) StepsAt(origins []*cfsm.Origin) (steps []*Step) {
	for _, origin := range origins {
		if s := d.steps[RefOf(origin)]; s != nil && !slices.Contains(steps, s) {
			steps = append(steps, s)
		}
	}
	return steps
}

// Send adds a message. Between files each end gets a flow to the other's black box or, failing that, names it.
func (d *Draft) Send(from, to *Step, name string) {
	from, to = d.Own(from), d.Own(to)
	d.newMessages = append(d.newMessages, cfsm.Interaction{From: from.Role, To: to.Role, Label: cfsm.Label(name)})
	if from.source == to.source && d.hasPool(from.source, from.Role) && d.hasPool(to.source, to.Role) {
		d.addMessageFlow(from.source, from.Node.ID, to.Node.ID, name)
		return
	}
	receivers, senders := d.poolIDs(from.source, to.Role), d.poolIDs(to.source, from.Role)
	if from.source != to.source && len(receivers) > 0 && len(senders) > 0 {
		d.addMessageFlow(from.source, from.Node.ID, receivers[0], name)
		if !slices.ContainsFunc(to.Receives, func(f *Flow) bool { return f.Name == name }) {
			d.addMessageFlow(to.source, senders[0], to.Node.ID, name)
		}
		return
	}
	d.refer(from, name)
	d.refer(to, name)
}

func (d *Draft) hasPool(source *meaning.Source, role cfsm.Role) bool {
	return len(d.poolIDs(source, role)) > 0
}

func (d *Draft) poolIDs(source *meaning.Source, role cfsm.Role) (ids []string) {
	for _, pool := range d.poolsOf(source) {
		if pool.Role == role {
			ids = append(ids, pool.ID)
		}
	}
	return ids
}

func (d *Draft) addMessageFlow(source *meaning.Source, from, to, name string) *Flow {
	f := d.addFlow(&Flow{IsMessage: true, source: source, list: &source.Collaboration.MessageFlows}, from, to)
	f.Name = name
	return f
}

// refer lets a step name its message, and declares that unless the file does.
func (d *Draft) refer(s *Step, name string) {
	s = d.Change(s)
	declared := &s.source.Messages
	if at := slices.IndexFunc(*declared, func(m *bpmn.Element) bool { return m.Name == name }); at >= 0 {
		s.Message = (*declared)[at].ID
		return
	}
	message := &bpmn.Element{ID: d.freshID(s.File, "Message"), Name: name}
	*declared = insertByID(*declared, message, func(m *bpmn.Element) string { return m.ID })
	s.Message = message.ID
}

// AlsoReceive lets a further step take a message.
func (d *Draft) AlsoReceive(m *Message, s *Step) {
	s = d.Own(s)
	label := d.nameFlows(m)
	var sources []string
	for _, f := range m.Flows {
		if f.File == s.File && f.To != nil && !slices.Contains(sources, f.Source) {
			sources = append(sources, f.Source)
			d.addMessageFlow(s.source, f.Source, s.ID, label).Message = f.Message
		}
	}
	if len(sources) == 0 || len(m.Receivers) > 0 && d.NameOfMessage(m.Receivers[0]) == label {
		d.refer(s, label)
	}
}

// AlsoSend lets a further step send a drawn message.
func (d *Draft) AlsoSend(m *Message, s *Step) {
	s = d.Own(s)
	label := d.nameFlows(m)
	var targets []string
	for _, f := range m.Flows {
		if f.File == s.File && f.From != nil && !slices.Contains(targets, f.Target) {
			targets = append(targets, f.Target)
			d.addMessageFlow(s.source, s.ID, f.Target, label).Message = f.Message
		}
	}
}

// nameFlows returns the name for a further flow of a message. Flows are one message only by their name, so unnamed ones
// get the label by which the message has been known.
func (d *Draft) nameFlows(m *Message) string {
	for _, f := range m.Flows {
		if !m.Named {
			d.ChangeFlow(f).Name = string(m.Label)
		}
	}
	return string(m.Label)
}

// NameOfMessage is that of the message which the step refers to, if any.
func (d *Draft) NameOfMessage(s *Step) string {
	for _, m := range s.source.Messages {
		if m.ID == s.Message {
			return m.Name
		}
	}
	return ""
}

// MoveReceipt lets one step take a message in place of another.
func (d *Draft) MoveReceipt(m *Message, from, to *Step) {
	drawn := false
	for _, f := range m.Flows {
		if f.To != nil && f.To.Ref == from.Ref {
			d.EndAt(f, to)
			drawn = true
		}
	}
	if !drawn || d.NameOfMessage(from) == string(m.Label) {
		d.refer(to, string(m.Label))
		d.Change(from).Message = ""
	}
}

// MoveSending lets one step send a drawn message in place of another.
func (d *Draft) MoveSending(m *Message, from, to *Step) {
	for _, f := range m.Flows {
		if f.From != nil && f.From.Ref == from.Ref {
			d.StartAt(f, to)
		}
	}
}
