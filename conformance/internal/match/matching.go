package match

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Synonyms are the names that a configuration declares to mean the same.
type Synonyms struct{ Participants, Messages NamePairs }

// NamePairs is a set of pairs of names, by their keys.
type NamePairs map[[2]string]bool

// Add declares that two names mean the same.
func (p NamePairs) Add(one, other string) { p[[2]string{meaning.Key(one), meaning.Key(other)}] = true }

// Has tells whether two names are declared to mean the same.
func (p NamePairs) Has(one, other string) bool { return p.has(meaning.Key(one), meaning.Key(other)) }

func (p NamePairs) has(oneKey, otherKey string) bool {
	return p[[2]string{oneKey, otherKey}] || p[[2]string{otherKey, oneKey}]
}

// Matching is what is known to be the same in two models without looking at their runs.
type Matching struct {
	// Roles maps the collaboration's roles to the choreography's.
	Roles map[cfsm.Role]cfsm.Role

	// budget ends the passes over pairs of names. What they leave is then not used.
	budget     lts.Budget
	alphabet   *Alphabet
	sourceMaps [2]*meaning.Cast
	routes     []route
}

// route holds the indices of both sides' messages that have one sender and one receiver.
type route [2][]int

// New matches a system, of which the given interactions count, with a choreography. It reports what it assumes.
func New(
	budget lts.Budget,
	system *model.System, interactions []cfsm.Interaction, choreography *model.Choreography, synonyms Synonyms,
) (*Matching, []finding.Cause, error) {
	var participantPairs, flowPairs []bpmn.Pair
	for _, source := range system.Sources {
		if source.Collaboration != nil {
			participantPairs = append(participantPairs, source.Collaboration.ParticipantPairs...)
			flowPairs = append(flowPairs, source.Collaboration.FlowPairs...)
		}
	}
	participantPairs = append(participantPairs, choreography.Element.ParticipantPairs...)
	flowPairs = append(flowPairs, choreography.Element.FlowPairs...)

	m := &Matching{
		budget:     budget,
		alphabet:   newAlphabet(interactions, choreography.Interactions),
		sourceMaps: [2]*meaning.Cast{system.Cast, &choreography.Cast},
	}
	left := m.matchParticipants(participantPairs, synonyms.Participants)
	var assumptions []finding.Cause
	if system.Pools != nil {
		assumptions = m.matchLastParticipant(left)
	}
	m.routes = m.findRoutes()
	assumptions = append(assumptions, m.matchMessages(flowPairs, synonyms.Messages)...)
	if err := budget.Check(0); err != nil {
		return nil, nil, err
	}
	return m, assumptions, nil
}

func (m *Matching) timeIsUp() bool { return m.budget.Check(0) != nil }

// findRoutes sorts the messages by their sender and receiver, in the choreography's names.
func (m *Matching) findRoutes() (routes []route) {
	number := map[[2]cfsm.Role]int{}
	for _, side := range sides {
		for n, i := range m.alphabet.Messages[side] {
			ends := [2]cfsm.Role{i.From, i.To}
			if side == Actual {
				ends = [2]cfsm.Role{m.Roles[i.From], m.Roles[i.To]}
			}
			if _, known := number[ends]; !known {
				number[ends] = len(routes)
				routes = append(routes, route{})
			}
			r := &routes[number[ends]]
			r[side] = append(r[side], n)
		}
	}
	return routes
}

// Restrict leaves to [Matching.Settle] and [Matching.Hint] only the messages that one of the collaboration's roles
// sends or receives.
func (m *Matching) Restrict(role cfsm.Role) {
	m.routes = slices.DeleteFunc(m.routes, func(r route) bool {
		if len(r[Actual]) == 0 {
			return true
		}
		first := m.alphabet.Messages[Actual][r[Actual][0]]
		return first.From != role && first.To != role
	})
}

// drawing is the drawing of a side's n-th message.
func (m *Matching) drawing(side Side, n int) *meaning.Message {
	return m.sourceMaps[side].Messages[m.alphabet.Messages[side][n]]
}

func (m *Matching) unmatched(r route) (free route) {
	for _, side := range sides {
		free[side] = slices.DeleteFunc(slices.Clone(r[side]), func(n int) bool { return m.alphabet.matched[side][n] })
	}
	return free
}

// assumption reports that an actual and an agreed message are taken as the same.
func (m *Matching) assumption(x, y int, why string) finding.Cause {
	text := fmt.Sprintf(`%s is taken as the choreography's "%s": %s.`,
		phrase.Messages(m.alphabet.Messages[Actual][x]), m.alphabet.Messages[Agreed][y].Label, why)
	at := slices.Concat(m.drawing(Actual, x).Flows, m.drawing(Actual, x).Senders, m.drawing(Agreed, y).Senders)
	return finding.Alone(finding.New(rule.Assumption, text, at...))
}

func overlap(x, y []string) bool {
	return slices.ContainsFunc(x, func(id string) bool { return slices.Contains(y, id) })
}

// associated accepts an association either way round, since tools differ in which end they call inner.
func associated(pairs []bpmn.Pair, actual, agreed []string) bool {
	return slices.ContainsFunc(pairs, func(p bpmn.Pair) bool {
		if slices.Contains(agreed, p.Inner) {
			return slices.Contains(actual, p.Outer)
		}
		return slices.Contains(actual, p.Inner) && slices.Contains(agreed, p.Outer)
	})
}
