package collab

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Drawings are the entries of the source map for the messages.
func (m *Messages) Drawings() map[cfsm.Interaction]*sourcemap.Message {
	drawings := make(map[cfsm.Interaction]*sourcemap.Message, len(m.All))
	for _, message := range m.All {
		drawings[message.Interaction()] = message.drawing()
	}
	return drawings
}

func (m *Message) drawing() *sourcemap.Message {
	first := m.Flows[0]
	d := &sourcemap.Message{
		Named:    first.Name != "" && !first.borrowed,
		Position: cmp.Or(first.From.Rank(), first.To.Rank()),
		Task:     sendingTask(m.Senders),
	}
	for _, f := range m.Flows {
		for _, drawn := range append([]*MessageFlow{f}, f.duplicates...) {
			if drawn.Origin != nil {
				d.Flows = collect.AppendNew(d.Flows, drawn.Origin)
				d.Sources = collect.AppendNew(d.Sources, drawn.sources...)
			}
			d.Documentation = cmp.Or(d.Documentation, drawn.documentation)
		}
	}
	for _, n := range m.Senders {
		d.Senders = append(d.Senders, n.Origin)
		d.Referred = collect.AppendNew(d.Referred, n.Sends.Label())
	}
	for _, n := range m.Receivers {
		d.Receivers = append(d.Receivers, n.Origin)
		d.Referred = collect.AppendNew(d.Referred, n.Awaits.Label())
	}
	d.Referred = collect.Remove(d.Referred, "")
	for _, n := range slices.Concat(m.Senders, m.Receivers) {
		d.Documentation = cmp.Or(d.Documentation, n.Documentation)
		d.Loop = cmp.Or(d.Loop, n.MultiInstanceMarker(nil))
	}
	return d
}

// sendingTask is the name on which all senders agree that are named for sending. A sub-process or an end event is
// named for more than that.
func sendingTask(senders []*flow.Node) string {
	var tasks []string
	for _, n := range senders {
		isTask := n.Kind.IsActivity() && len(n.Inner()) == 0
		if isTask || n.Kind == bpmn.ThrowEvent {
			tasks = collect.AppendNew(tasks, n.Origin.Name)
		}
	}
	if len(tasks) != 1 {
		return ""
	}
	return tasks[0]
}
