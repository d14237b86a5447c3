package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Key is the form in which names are compared: without case and white space.
func Key[T ~string](name T) string {
	bare := strings.Join(strings.Fields(string(name)), "")
	for _, r := range bare {
		if r > 127 {
			return cases.Fold().String(bare)
		}
	}
	return strings.ToLower(bare)
}

// Describe names an element for a reader: the task "Pay", or the timer on line 7.
func Describe(o *cfsm.Origin) string {
	switch {
	case o.Name != "":
		return fmt.Sprintf(`the %s "%s"`, o.Kind, o.Name)
	case o.Line > 0:
		return fmt.Sprintf("the %s on line %d", o.Kind, o.Line)
	}
	return "the " + o.Kind
}

// nameOf drops the names that tools make from ids.
func nameOf(e *bpmn.Element) string {
	const generated = 30
	stem, _, _ := strings.Cut(e.Name, "_")
	if e.Name == e.ID && strings.ContainsAny(e.Name, "0123456789") && (len(e.Name) >= generated || stem != e.Name &&
		slices.ContainsFunc([]string{"Flow", "Message", "Task", "Event", "Gateway", "Process"}, func(kind string) bool { return strings.HasSuffix(stem, kind) })) {
		return ""
	}
	return e.Name
}

// Spell returns the interactions with names that a diagram can hold: without control characters, and different in
// more than case and white space. Names from a drawing are like that already.
func Spell(interactions []cfsm.Interaction) []cfsm.Interaction {
	legible := func(name string) string {
		words := strings.FieldsFunc(name, func(r rune) bool { return r < ' ' || unicode.IsSpace(r) || r == 0xFFFE || r == 0xFFFF })
		return cmp.Or(norm.NFC.String(strings.ToValidUTF8(strings.Join(words, " "), "?")), "?")
	}
	roles, roleNames, labels := map[cfsm.Role]cfsm.Role{}, unique{}, map[[2]cfsm.Role]unique{}
	spelt := make([]cfsm.Interaction, len(interactions))
	for n, i := range interactions {
		route := [2]cfsm.Role{i.From, i.To}
		for _, role := range route {
			if roles[role] == "" {
				roles[role] = cfsm.Role(roleNames.name(legible(string(role)), "%s (%d)"))
			}
		}
		if labels[route] == nil {
			labels[route] = unique{}
		}
		spelt[n] = cfsm.Interaction{From: roles[i.From], To: roles[i.To], Label: cfsm.Label(labels[route].name(legible(string(i.Label)), "%s (%d)"))}
	}
	return spelt
}

// unique gives out names whose keys differ.
type unique map[string]bool

func (u unique) name(wish, pattern string) string {
	name := wish
	for n := 2; u[Key(name)]; n++ {
		name = fmt.Sprintf(pattern, wish, n)
	}
	u[Key(name)] = true
	return name
}

// List quotes names and joins them as a sentence would: "a", "b" or "c".
func List[T ~string](names []T, conjunction string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, `"`+string(name)+`"`)
	}
	if len(names) > most {
		quoted[most-1] = fmt.Sprintf("%d others", len(names)-most+1)
	}
	if len(quoted) < 2 {
		return strings.Join(quoted, "")
	}
	return strings.Join(quoted[:len(quoted)-1], ", ") + " " + conjunction + " " + quoted[len(quoted)-1]
}
