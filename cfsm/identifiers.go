package cfsm

import (
	"cmp"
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
		ids.given = map[string]string{}
		ids.taken = map[string]bool{}
	}
	for _, keyword := range keywords {
		ids.taken[keyword] = true
	}
}

// Of returns the identifier for a name. It starts with the prefix if the name starts with no ASCII letter.
// After a prefix in lower case it starts in lower case too: "Große Käufer" becomes grosseKaufer.
// An empty prefix counts as "X".
func (ids *Identifiers) Of(name, prefix string) string {
	if id, known := ids.given[name]; known {
		return id
	}
	prefix = cmp.Or(prefix, "X")
	stem := camelCase(unaccented(name))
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

// camelCase joins the runs of ASCII letters and digits, with a capital at each joint.
func camelCase(name string) string {
	separates := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	var joined string
	for i, part := range strings.FieldsFunc(name, separates) {
		if i > 0 {
			part = strings.ToUpper(part[:1]) + part[1:]
		}
		joined += part
	}
	return joined
}

// unaccented splits letters from their accents (NFD) and drops those. "ß" does not split, so it is spelt out.
func unaccented(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(strings.ReplaceAll(name, "ß", "ss")))
}
