package match

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
)

// evidence is what a message can be recognised by.
type evidence struct {
	*meaning.Message
	key          string
	flows, nodes []string
}

// hasTellingName is false for a label that may only be numbered by its position, such as "Message 2".
func (e evidence) hasTellingName() bool {
	return e.Named || e.key != "message" && !strings.ContainsAny(e.key[len(e.key)-1:], "0123456789")
}

// flowIsIn tells whether an export recorded this flow. It must still touch one of its nodes.
func (e evidence) flowIsIn(record []string) bool {
	return overlap(e.flows, record) && (len(e.nodes) == 0 || overlap(e.nodes, record))
}

// nodesAreIn tells whether an export recorded all nodes of an unnamed flow, which has then only been drawn again.
func (e evidence) nodesAreIn(record []string) bool {
	missing := func(id string) bool { return !slices.Contains(record, id) }
	return !e.Named && len(e.nodes) > 0 && !slices.ContainsFunc(e.nodes, missing)
}

// matchMessages goes by associations, names, what an export recorded, and the configuration. Names come before the
// record so that tools which number ids afresh cannot hide two messages that have changed places.
func (m *Matching) matchMessages(pairs []bpmn.Pair, synonyms NamePairs) (assumptions []finding.Cause) {
	actual, agreed := m.evidence(Actual), m.evidence(Agreed)
	byAssociation := func(x, y int) bool { return associated(pairs, actual[x].flows, agreed[y].flows) }
	byFlow := func(x, y int) bool { return actual[x].flowIsIn(agreed[y].Sources) }
	byNodes := func(x, y int) bool { return m.alphabet.bothFree(x, y) && actual[x].nodesAreIn(agreed[y].Sources) }
	bySynonym := func(x, y int) bool {
		isSynonym := func(id string) bool { return synonyms.has(meaning.Key(id), agreed[y].key) }
		return synonyms.has(actual[x].key, agreed[y].key) || slices.ContainsFunc(actual[x].flows, isSynonym)
	}
	for _, r := range m.routes {
		// An association or a synonym may join several of the collaboration's messages to one that is matched.
		toAny := func() route { return route{m.unmatched(r)[Actual], r[Agreed]} }
		if len(pairs) > 0 {
			m.matchBy(toAny(), byAssociation)
		}
		m.matchNames(r, actual, agreed, evidence.hasTellingName)
		for _, p := range m.matchBy(m.unmatched(r), byFlow) {
			if actual[p.x].Named && actual[p.x].key != agreed[p.y].key {
				const why = "the choreography records that it was made from this flow"
				assumptions = append(assumptions, m.assumption(p.x, p.y, why))
			}
		}
		m.matchBy(m.unmatched(r), byNodes)
		m.matchNames(r, actual, agreed, func(evidence) bool { return true })
		if len(synonyms) > 0 {
			m.matchBy(toAny(), bySynonym)
		}
	}
	return assumptions
}

func (m *Matching) evidence(side Side) (all []evidence) {
	for n, i := range m.alphabet.Messages[side] {
		drawn := m.drawing(side, n)
		all = append(all, evidence{
			Message: drawn,
			key:     meaning.Key(i.Label),
			flows:   finding.IDs(drawn.Flows),
			nodes:   finding.IDs(slices.Concat(drawn.Senders, drawn.Receivers)),
		})
	}
	return all
}

// pair is an actual message x and an agreed message y.
type pair struct{ x, y int }

// matchBy matches all pairs of the given messages that pass a test, and returns them.
func (m *Matching) matchBy(among route, same func(x, y int) bool) (matched []pair) {
	for _, x := range among[Actual] {
		if m.timeIsUp() {
			break
		}
		for _, y := range among[Agreed] {
			if same(x, y) {
				m.alphabet.match(x, y)
				matched = append(matched, pair{x, y})
			}
		}
	}
	return matched
}

// matchNames matches free messages of equal names, by an index since one route may have thousands.
func (m *Matching) matchNames(r route, actual, agreed []evidence, trusted func(evidence) bool) {
	named := make(map[string]int, len(r[Agreed]))
	for _, y := range r[Agreed] {
		named[agreed[y].key] = y
	}
	for _, x := range r[Actual] {
		y, found := named[actual[x].key]
		if found && trusted(actual[x]) && m.alphabet.bothFree(x, y) {
			m.alphabet.match(x, y)
		}
	}
}
