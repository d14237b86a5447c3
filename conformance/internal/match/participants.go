package match

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// matchParticipants fills the table of roles, and returns the parties of each side that stay without a match.
func (m *Matching) matchParticipants(pairs []bpmn.Pair, synonyms NamePairs) (left [2][]*meaning.Party) {
	m.Roles = map[cfsm.Role]cfsm.Role{}
	keys := map[*meaning.Party]string{}
	for _, side := range sides {
		left[side] = candidates(m.sourceMaps[side], side)
		for _, party := range left[side] {
			keys[party] = meaning.Key(party.Role)
		}
	}
	exported := m.isExport()
	for _, same := range []func(x, y *meaning.Party) bool{
		func(x, y *meaning.Party) bool { return associated(pairs, x.IDs, y.IDs) },
		// A pool without a name is numbered, and its number may have changed since the export.
		func(x, y *meaning.Party) bool { return keys[x] == keys[y] && (x.Origin.Name != "" || !exported) },
		func(x, y *meaning.Party) bool { return exported && overlap(x.IDs, y.IDs) },
		func(x, y *meaning.Party) bool { return keys[x] == keys[y] || synonyms.has(keys[x], keys[y]) },
	} {
		var unmatched []*meaning.Party
		for _, x := range left[Actual] {
			if m.timeIsUp() {
				return left
			}
			at := slices.IndexFunc(left[Agreed], func(y *meaning.Party) bool { return same(x, y) })
			if at < 0 {
				unmatched = append(unmatched, x)
				continue
			}
			m.Roles[x.Role] = left[Agreed][at].Role
			left[Agreed] = slices.Delete(left[Agreed], at, at+1)
		}
		left[Actual] = unmatched
	}
	return left
}

// candidates lists the parties that need a match: those that have a message, and every modelled pool, since one that
// has lost its messages can still be asked for by name.
func candidates(sourceMap *meaning.Cast, side Side) []*meaning.Party {
	talks := map[cfsm.Role]bool{}
	for i := range sourceMap.Messages {
		talks[i.From] = true
		talks[i.To] = true
	}
	return slices.DeleteFunc(slices.Clone(sourceMap.Parties), func(party *meaning.Party) bool {
		modelled := side == Actual && !party.BlackBox
		return !talks[party.Role] && !modelled
	})
}

// isExport tells whether the choreography was derived from the collaboration, so that equal ids mean something.
func (m *Matching) isExport() bool {
	recorded := map[string]bool{}
	for _, message := range m.sourceMaps[Agreed].Messages {
		for _, id := range message.Sources {
			recorded[id] = true
		}
	}
	for _, message := range m.sourceMaps[Actual].Messages {
		if slices.ContainsFunc(message.Flows, func(flow *cfsm.Origin) bool { return recorded[flow.ID] }) {
			return true
		}
	}
	return false
}

// matchLastParticipant matches the one party that is left on each side, unless both have a name.
func (m *Matching) matchLastParticipant(left [2][]*meaning.Party) []finding.Cause {
	if len(left[Actual]) != 1 || len(left[Agreed]) != 1 {
		return nil
	}
	x, y := left[Actual][0], left[Agreed][0]
	if x.Origin.Name != "" && y.Origin.Name != "" {
		return nil
	}
	m.Roles[x.Role] = y.Role
	text := fmt.Sprintf("%s is taken as the choreography's %s, since one has no name and all others are matched.",
		x.Role, y.Role)
	return []finding.Cause{finding.Alone(finding.New(rule.Assumption, text, x.Origin, y.Origin))}
}
