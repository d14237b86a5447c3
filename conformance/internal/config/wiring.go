package config

import (
	"go.yaml.in/yaml/v3"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
)

// elements reads what elements send, receive and call, where their files do not say.
func (r *reader) elements(n *yaml.Node) {
	r.config.Wires = map[string]meaning.Wire{}
	r.entries(n, func(element, value *yaml.Node) {
		var wire meaning.Wire
		r.record(value, fields{
			"sends":    func(n *yaml.Node) { wire.Sends = r.text(n) },
			"to":       func(n *yaml.Node) { wire.To = r.text(n) },
			"receives": func(n *yaml.Node) { wire.Receives = r.text(n) },
			"calls":    func(n *yaml.Node) { wire.Calls = r.text(n) },
		})
		if wire == (meaning.Wire{}) {
			r.fail(element, "say what %s sends, receives or calls", element.Value)
		}
		r.config.Wires[element.Value] = wire
	})
}

// participants reads which processes form one participant.
func (r *reader) participants(n *yaml.Node) {
	r.config.Participants = map[string]string{}
	r.entries(n, func(participant, value *yaml.Node) {
		processes := r.list(value)
		if len(processes) == 0 {
			r.fail(participant, "list the processes of %s", participant.Value)
		}
		for _, process := range processes {
			key := meaning.Key(r.text(process))
			if other, taken := r.config.Participants[key]; taken {
				r.fail(process, "%s belongs to %s already", process.Value, other)
			}
			r.config.Participants[key] = participant.Value
		}
	})
}
