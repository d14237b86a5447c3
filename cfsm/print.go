package cfsm

import (
	"fmt"
	"strconv"
	"strings"
)

// String writes the sends and receives in the format that KMC and ChorGram read. Comments that start with @ hold
// what the format cannot say, so that Parse restores it: names, the states where a machine may rest or is stuck, and
// the machines that take part in nothing, which KMC would refuse.
func (s *System) String() string {
	var text strings.Builder
	var ids Identifiers
	ids.Reserve("graph") // KMC's only keyword without a dot
	identifier := func(label Label) string { return ids.Of(string(label), "m") }
	for _, i := range s.Interactions() {
		if _, known := ids.given[string(i.Label)]; known {
			continue
		}
		if id := identifier(i.Label); id != string(i.Label) {
			fmt.Fprintf(&text, "-- @message %s %q\n", id, i.Label)
		}
	}
	var active []*Machine
	for p, isIdle := range s.idle() {
		if isIdle {
			fmt.Fprintf(&text, "-- @idle %d %q\n", p, s.Machines[p].Role)
		} else {
			active = append(active, s.Machines[p])
		}
	}
	index := roleIndex(active)
	for p, m := range active {
		if text.Len() > 0 {
			text.WriteByte('\n')
		}
		if string(m.Role) != strconv.Itoa(p) {
			fmt.Fprintf(&text, "-- @name %d %q\n", p, m.Role)
		}
		for q, state := range m.States {
			if state.Rest && len(state.Out) > 0 { // in the format, a state without transitions rests anyway
				fmt.Fprintf(&text, "-- @rest q%d\n", q)
			} else if !state.Rest && len(state.Out) == 0 {
				fmt.Fprintf(&text, "-- @stuck q%d\n", q)
			}
		}
		text.WriteString(".outputs\n.state graph\n")
		for from, t := range (&Machine{States: m.States}).transitions {
			if t.Kind.carriesMessage() {
				fmt.Fprintf(&text, "q%d %d %s %s q%d\n", from, index[t.Peer], t.sign(), identifier(t.Label), t.To)
			}
		}
		text.WriteString(".marking q0\n.end\n")
	}
	return text.String()
}

// idle marks the machines that can rest from the start, and that no message concerns. If there is no message at all it
// marks none, since a text needs a machine.
func (s *System) idle() []bool {
	involved := map[Role]bool{}
	for _, i := range s.Interactions() {
		involved[i.From] = true
		involved[i.To] = true
	}
	idle := make([]bool, len(s.Machines))
	for p, m := range s.Machines {
		idle[p] = len(involved) > 0 && !involved[m.Role] && len(m.States) > 0 && m.States[0].Rest
	}
	return idle
}

func (t *Transition) sign() string {
	if t.Kind == Receive {
		return "?"
	}
	return "!"
}
