package conformance

import (
	"fmt"
	"slices"

	"github.com/agnivade/levenshtein"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// hint suggests the nearest name on the other side for a message or participant that has no match there.
func (m *matcher) hint(a *alphabet, s int, i cfsm.Interaction) string {
	other, whose := 1-s, []string{"collaboration", "choreography"}[1-s]
	matched := [2]map[cfsm.Role]bool{{}, {}}
	for x, y := range m.roles {
		matched[actual][x], matched[agreed][y] = true, true
	}
	suggest := func(kind, name string, candidates []string) string {
		text := fmt.Sprintf(` The %s has no %s "%s"`, whose, kind, name)
		if len(candidates) == 0 {
			return text + "."
		}
		return text + fmt.Sprintf(`; did you mean "%s"? If they are the same, map the names in the configuration.`, nearest(name, candidates))
	}
	var candidates []string
	for _, role := range []cfsm.Role{i.From, i.To} {
		if matched[s][role] {
			continue
		}
		for _, p := range m.casts[other].Parties {
			if !matched[other][p.Role] {
				candidates = append(candidates, string(p.Role))
			}
		}
		return suggest("participant", string(role), candidates)
	}
	index := slices.Index(a.messages[s], i)
	if a.matched[s][index] {
		return ""
	}
	for _, route := range m.routes {
		for _, n := range route[other] {
			if slices.Contains(route[s], index) && !a.matched[other][n] {
				candidates = append(candidates, string(a.messages[other][n].Label))
			}
		}
	}
	return suggest("message", string(i.Label), candidates)
}

func nearest(name string, candidates []string) string {
	const longest = 200 // the distance is quadratic
	clip := func(text string) string { return meaning.Key(text[:min(len(text), longest)]) }
	return slices.MinFunc(candidates, func(x, y string) int {
		return levenshtein.ComputeDistance(clip(name), clip(x)) - levenshtein.ComputeDistance(clip(name), clip(y))
	})
}
