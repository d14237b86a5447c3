package names

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Unique is the keys of the names that are taken. Its methods hand out names with other keys.
type Unique map[string]bool

// Numbered takes the name or, if that is gone, the first of "name 2", "name 3" and so on.
func (u Unique) Numbered(name string) string { return u.take(name, "%s %d") }

// Bracketed takes the name or, if that is gone, the first of "name (2)", "name (3)" and so on.
func (u Unique) Bracketed(name string) string { return u.take(name, "%s (%d)") }

func (u Unique) take(wanted, pattern string) string {
	name := wanted
	for n := 2; u[Key(name)]; n++ {
		name = fmt.Sprintf(pattern, wanted, n)
	}
	u[Key(name)] = true
	return name
}

// Spell returns the interactions with names that a diagram can hold: without control characters, and with keys
// that differ among the roles and among the labels from one role to another.
func Spell(interactions []cfsm.Interaction) []cfsm.Interaction {
	roles := map[cfsm.Role]cfsm.Role{}
	takenRoles := Unique{}
	takenLabels := map[[2]cfsm.Role]Unique{}
	spelt := make([]cfsm.Interaction, len(interactions))
	for n, i := range interactions {
		route := [2]cfsm.Role{i.From, i.To}
		for _, role := range route {
			if roles[role] == "" {
				roles[role] = cfsm.Role(takenRoles.Bracketed(legible(string(role))))
			}
		}
		if takenLabels[route] == nil {
			takenLabels[route] = Unique{}
		}
		label := takenLabels[route].Bracketed(legible(string(i.Label)))
		spelt[n] = cfsm.Interaction{From: roles[i.From], To: roles[i.To], Label: cfsm.Label(label)}
	}
	return spelt
}

// legible returns a name that is not empty and comes back unchanged from an XML attribute.
func legible(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool {
		illegalInXML := r < ' ' || r == 0xFFFE || r == 0xFFFF
		return illegalInXML || unicode.IsSpace(r)
	})
	valid := strings.ToValidUTF8(strings.Join(words, " "), "?")
	return cmp.Or(norm.NFC.String(valid), "?")
}
