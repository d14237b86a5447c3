package match

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// Hint is empty for a message of one side that has a match in the alphabet. For another it is a sentence, after a
// space, that says which name the other side lacks and suggests the nearest that is free there.
func (m *Matching) Hint(a *Alphabet, side Side, message cfsm.Interaction) string {
	other := side.Other()
	matchedRoles := [2]map[cfsm.Role]bool{{}, {}}
	for x, y := range m.Roles {
		matchedRoles[Actual][x] = true
		matchedRoles[Agreed][y] = true
	}
	var free []string
	for _, role := range []cfsm.Role{message.From, message.To} {
		if matchedRoles[side][role] {
			continue
		}
		for _, party := range m.sourceMaps[other].Parties {
			if !matchedRoles[other][party.Role] {
				free = append(free, string(party.Role))
			}
		}
		return suggest(other, "participant", string(role), free)
	}
	index := slices.Index(a.Messages[side], message)
	if a.matched[side][index] {
		return ""
	}
	for _, r := range m.routes {
		if !slices.Contains(r[side], index) {
			continue
		}
		for _, n := range r[other] {
			if !a.matched[other][n] {
				free = append(free, string(a.Messages[other][n].Label))
			}
		}
	}
	return suggest(other, "message", string(message.Label), free)
}

func suggest(side Side, what, name string, free []string) string {
	lack := fmt.Sprintf(` The %s has no %s "%s"`, side, what, name)
	if len(free) == 0 {
		return lack + "."
	}
	return fmt.Sprintf(`%s; did you mean "%s"? If they are the same, map the names in the configuration.`,
		lack, phrase.Nearest(name, free))
}
