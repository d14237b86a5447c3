package match

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// drawingWords names each side.
var drawingWords = [2]string{Actual: "the collaboration", Agreed: "the choreography"}

// Markers reports the participants and messages that are multi-instance on one side only. Runs do not show that, since
// one instance stands for all in them.
func (m *Matching) Markers(c *Comparison) (causes []finding.Cause) {
	report := func(subject string, inActual bool, at ...*cfsm.Origin) {
		with, without := drawingWords[Agreed], drawingWords[Actual]
		if inActual {
			with, without = without, with
		}
		text := fmt.Sprintf("%s is multi-instance in %s, but not in %s.", subject, with, without)
		causes = append(causes, finding.Alone(finding.New(rule.MarkerMismatch, text, at...)))
	}
	for _, party := range m.sourceMaps[Actual].Parties {
		agreed := m.sourceMaps[Agreed].Party(m.Roles[party.Role])
		if agreed != nil && party.Multiple != agreed.Multiple && (party.Multiple || !m.isStartedForEach(party)) {
			report(string(party.Role), party.Multiple, party.Origin, agreed.Origin)
		}
	}
	if len(causes) > 0 {
		return causes // what an unmarked message means depends on its participants
	}
	for x, actual := range c.Messages[Actual] {
		y := slices.Index(c.Labels[Agreed], c.Labels[Actual][x])
		if y < 0 {
			continue
		}
		own, other := m.sourceMaps[Actual].Messages[actual], m.sourceMaps[Agreed].Messages[c.Messages[Agreed][y]]
		isRepeated := m.isRepeated(Actual, actual)
		if own != nil && other != nil && isRepeated != m.isRepeated(Agreed, c.Messages[Agreed][y]) {
			report(phrase.Messages(actual), isRepeated, slices.Concat(own.Senders, own.Flows, other.Senders)...)
		}
	}
	return causes
}

// isStartedForEach tells whether a pool gets several instances from a marked activity, without a marker of its own.
func (m *Matching) isStartedForEach(party *meaning.Party) bool {
	for i, message := range m.sourceMaps[Actual].Messages {
		if party.Passive && i.To == party.Role && message.Multiple() {
			return true
		}
	}
	return false
}

// isRepeated tells whether a message is exchanged for each instance: it is marked, or an end is multi-instance and no
// message between its two ends is marked.
func (m *Matching) isRepeated(side Side, i cfsm.Interaction) bool {
	cast := m.sourceMaps[side]
	if message := cast.Messages[i]; message != nil && message.Multiple() {
		return true
	}
	isMultiple := func(role cfsm.Role) bool { return cast.Party(role) != nil && cast.Party(role).Multiple }
	if !slices.ContainsFunc([]cfsm.Role{i.From, i.To}, isMultiple) {
		return false
	}
	for other, message := range cast.Messages {
		sameEnds := other.From == i.From && other.To == i.To || other.From == i.To && other.To == i.From
		if sameEnds && message.Multiple() {
			return false
		}
	}
	return true
}
