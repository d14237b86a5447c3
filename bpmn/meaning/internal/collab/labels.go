package collab

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// labelUnnamed gives every message a label. Those between two pools differ, whichever way they go.
func labelUnnamed(stop *halt.Point, all []*Message) {
	between := map[[2]cfsm.Role][]*Message{}
	for _, m := range all {
		pair := [2]cfsm.Role{min(m.From.Role, m.To.Role), max(m.From.Role, m.To.Role)}
		between[pair] = append(between[pair], m)
	}
	for _, messages := range between {
		labelBetweenTwoPools(stop, messages)
	}
}

// labelBetweenTwoPools gives each unnamed message its first candidate that is free and suits no other message of its
// sender. If there is none, it numbers the best.
func labelBetweenTwoPools(stop *halt.Point, messages []*Message) {
	type claim struct {
		sender *Pool
		key    string
	}
	taken := names.Unique{}
	claims := map[claim]int{}
	candidates := map[*Message][]string{}
	var fromNamedNode, others []*Message
	for _, m := range messages {
		stop.Check()
		if m.Label != "" {
			taken[names.Key(m.Label)] = true
			continue
		}
		candidates[m] = candidateLabels(m)
		for _, name := range candidates[m] {
			claims[claim{sender: m.From, key: names.Key(name)}]++
		}
		if m.Flows[0].From.name() != "" {
			fromNamedNode = append(fromNamedNode, m)
		} else {
			others = append(others, m)
		}
	}
	// In this order a task that sends and receives gives its name to what it sends.
	for _, m := range slices.Concat(fromNamedNode, others) {
		stop.Check()
		name := "Message"
		if len(candidates[m]) > 0 {
			at := slices.IndexFunc(candidates[m], func(name string) bool {
				key := names.Key(name)
				return claims[claim{sender: m.From, key: key}] == 1 && !taken[key]
			})
			name = candidates[m][max(at, 0)]
		}
		m.Label = cfsm.Label(taken.Numbered(name))
	}
}

// candidateLabels lists the names that suit an unnamed message, the best first: its sender's, its receiver's, both.
func candidateLabels(m *Message) []string {
	var from, to string
	for _, f := range m.Flows {
		from = cmp.Or(from, f.From.name())
		to = cmp.Or(to, f.To.name())
	}
	ends := []string{from, to}
	// A plain end event is named after an outcome, not after a message.
	if sender := m.Flows[0].From.Node; sender != nil && sender.Kind == bpmn.EndEvent && !sender.Has(bpmn.OnMessage) {
		slices.Reverse(ends)
	}
	ends = collect.Remove(ends, "")
	switch {
	case len(ends) == 0:
		return nil
	case len(ends) == 2 && !names.Same(from, to):
		return append(ends, from+" – "+to)
	}
	return []string{ends[0], ends[0] + " (from " + string(m.From.Role) + ")"}
}
