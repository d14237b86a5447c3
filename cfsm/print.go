package cfsm

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Identifiers gives names the form that other tools accept: ASCII letters and digits, with a letter first.
// Different names get different identifiers. The zero value is ready to use.
type Identifiers struct {
	given map[string]string
	taken map[string]bool
}

// Reserve keeps keywords from being given out.
func (ids *Identifiers) Reserve(keywords ...string) {
	if ids.taken == nil {
		ids.given, ids.taken = map[string]string{}, map[string]bool{}
	}
	for _, keyword := range keywords {
		ids.taken[keyword] = true
	}
}

// Of returns the identifier for a name. It starts with the prefix if the name starts with no ASCII letter.
func (ids *Identifiers) Of(name, prefix string) string {
	if id, known := ids.given[name]; known {
		return id
	}
	var stem string
	for i, part := range strings.FieldsFunc(unaccented(name), func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if i > 0 {
			part = strings.ToUpper(part[:1]) + part[1:]
		}
		stem += part
	}
	if stem == "" || !unicode.IsLetter(rune(stem[0])) {
		stem = prefix + stem
	}
	if unicode.IsLower(rune(prefix[0])) {
		stem = strings.ToLower(stem[:1]) + stem[1:]
	}
	id := stem
	for n := 2; ids.taken[id]; n++ {
		id = stem + strconv.Itoa(n)
	}
	ids.Reserve(id)
	ids.given[name] = id
	return id
}

func unaccented(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(strings.ReplaceAll(name, "ß", "ss")))
}

// String writes the sends and receives in the format that KMC and ChorGram read. Comments that start with @ hold
// the names that the format cannot spell and the states where a machine may rest, so that Parse restores them.
func (s *System) String() string {
	var text strings.Builder
	var ids Identifiers
	index := roleIndex(s.Machines)
	for _, i := range s.Interactions() {
		if _, known := ids.given[string(i.Label)]; !known && ids.Of(string(i.Label), "m") != string(i.Label) {
			fmt.Fprintf(&text, "-- @message %s %q\n", ids.Of(string(i.Label), "m"), i.Label)
		}
	}
	for p, m := range s.Machines {
		if text.Len() > 0 {
			text.WriteByte('\n')
		}
		if string(m.Role) != strconv.Itoa(p) {
			fmt.Fprintf(&text, "-- @name %d %q\n", p, m.Role)
		}
		for q, state := range m.States {
			if state.Rest && len(state.Out) > 0 {
				fmt.Fprintf(&text, "-- @rest q%d\n", q)
			}
		}
		text.WriteString(".outputs\n.state graph\n")
		for from, t := range m.transitions {
			if t.Kind == Send || t.Kind == Receive {
				fmt.Fprintf(&text, "q%d %d %s %s q%d\n", from, index[t.Peer], t.sign(), ids.Of(string(t.Label), "m"), t.To)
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
