package cfsm

import (
	"fmt"
	"strconv"
	"strings"
)

// String writes the sends and receives in the format that KMC and ChorGram read. Comments that start with @ hold
// the names that the format cannot spell and the states where a machine may rest, so that Parse restores them.
func (s *System) String() string {
	var text strings.Builder
	var ids Identifiers
	identifier := func(label Label) string { return ids.Of(string(label), "m") }
	for _, i := range s.Interactions() {
		if _, known := ids.given[string(i.Label)]; known {
			continue
		}
		if id := identifier(i.Label); id != string(i.Label) {
			fmt.Fprintf(&text, "-- @message %s %q\n", id, i.Label)
		}
	}
	index := roleIndex(s.Machines)
	for p, m := range s.Machines {
		if text.Len() > 0 {
			text.WriteByte('\n')
		}
		if string(m.Role) != strconv.Itoa(p) {
			fmt.Fprintf(&text, "-- @name %d %q\n", p, m.Role)
		}
		for q, state := range m.States {
			if state.Rest && len(state.Out) > 0 { // in the format, a state without transitions rests anyway
				fmt.Fprintf(&text, "-- @rest q%d\n", q)
			}
		}
		text.WriteString(".outputs\n.state graph\n")
		for from, t := range m.transitions {
			if t.Kind.carriesMessage() {
				fmt.Fprintf(&text, "q%d %d %s %s q%d\n", from, index[t.Peer], t.sign(), identifier(t.Label), t.To)
			}
		}
		text.WriteString(".marking q0\n.end\n")
	}
	return text.String()
}

func (t *Transition) sign() string {
	if t.Kind == Receive {
		return "?"
	}
	return "!"
}
