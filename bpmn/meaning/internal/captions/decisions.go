package captions

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// match is a decision of the source as the counterpart of a choice. Its lists have an item for each branch of the
// choice.
type match struct {
	gateway *flow.Node
	answers []string
	endings []*flow.Node
	// penalty is the lower, the better the decision fits.
	penalty int
}

// Each penalty outweighs all that can come of those before it.
const (
	// receiverPenalty prefers the gateway of the pool that decides and sends to one that only mirrors it. It is
	// counted once.
	receiverPenalty = 1
	// strayPenalty is for each message that can follow the decision but not the choice: of two nested gateways, the
	// inner one fits a choice between its own branches better.
	strayPenalty = 4
	// eventBasedPenalty puts an event-based gateway, which has no question and no answers, behind all others.
	eventBasedPenalty = 1 << 20
)

// bestMatch finds the decision that fits a choice best. It returns nil if two fit equally and read differently.
func bestMatch(x *Index, v *skeleton.Vertex) *match {
	firsts := firstMessages(v)
	var best *match
	tied := false
	for _, d := range filedUnder(x.decisions, firsts) {
		switch m := matchDecision(x.halt, d, firsts); {
		case m == nil:
		case best == nil || m.penalty < best.penalty:
			best = m
			tied = false
		case m.penalty == best.penalty && !m.readsLike(best):
			tied = true
		}
	}
	if tied {
		return nil
	}
	return best
}

func (m *match) readsLike(other *match) bool {
	return m.gateway.Name == other.gateway.Name && slices.Equal(m.answers, other.answers)
}

func (m *match) apply(v *skeleton.Vertex) {
	adopt(v, m.gateway)
	for i, a := range v.Out {
		a.Ending = cmp.Or(m.endings[i], a.Ending)
		// No one answer of an inclusive gateway stands for all that an inclusive split may do.
		partial := a.To.IsInclusiveSplit() && len(m.gateway.OptionalFlows()) > 0
		if m.gateway.Kind != bpmn.EventBased && !partial {
			a.Label = m.answers[i]
		}
	}
}

// matchDecision pairs the branches of a choice with those of a decision by their first messages, or returns nil.
//
// One branch of the choice may begin with nothing that follows the decision, as when "no" just ends the pool and
// others go on. It gets the outcomes that are left over, provided that the deciding pool does not begin it.
func matchDecision(stop *halt.Point, d *decision, firsts [][]cfsm.Interaction) *match {
	m := &match{gateway: d.gateway}
	offered := slices.Concat(firsts...)
	outcomes := slices.Concat(d.branches...)
	leftoversTaken := false
	var pairings []pairing
	for _, first := range firsts {
		stop.Check()
		var p pairing
		switch begins := func(o lookahead.Outcome) bool { return isOneOf(o, first) }; {
		case slices.ContainsFunc(outcomes, begins):
			p = pair(d, begins, len(first))
		case leftoversTaken || sendsAny(d.role, first):
			return nil
		default:
			leftoversTaken = true
			p = pair(d, func(o lookahead.Outcome) bool { return !isOneOf(o, offered) }, anyNumber)
		}
		if len(p.branches) == 0 {
			return nil
		}
		pairings = append(pairings, p)
		m.answers = append(m.answers, p.answer())
		m.endings = append(m.endings, soleEndEvent(p.outcomes))
	}
	// A decision that comes before the choice has all of it behind the same branches.
	if collect.All(pairings, func(p pairing) bool { return slices.Equal(p.branches, pairings[0].branches) }) {
		return nil
	}
	m.penalty = penalty(d.gateway, outcomes, offered)
	return m
}

// pairing is the branches of a decision, by index, that lead to one branch of a choice.
type pairing struct {
	branches []int
	outcomes []lookahead.Outcome
	answers  []string
}

// anyNumber stands for the number of first messages of the branch that takes the leftovers.
const anyNumber = -1

// pair collects the branches of the decision that have outcomes which belong to a branch of the choice.
func pair(d *decision, belongs func(lookahead.Outcome) bool, firstMessages int) pairing {
	// An inclusive decision has a branch for each combination, and only the very same one counts: "a and b" is not
	// an answer for the branch that sends only a.
	exact := firstMessages != anyNumber && len(d.gateway.OptionalFlows()) > 0
	var p pairing
	for b, branch := range d.branches {
		own := collect.Filter(branch, belongs)
		partOnly := len(own) < len(branch)
		if len(own) == 0 || exact && (partOnly || len(own) < firstMessages) {
			continue
		}
		p.branches = append(p.branches, b)
		p.outcomes = append(p.outcomes, own...)
		p.answers = collect.AppendNew(p.answers, answerOf(own, partOnly))
	}
	return p
}

// answer is blank if one of the branches has no label, since the others would tell only half.
func (p pairing) answer() string {
	if slices.Contains(p.answers, "") {
		return ""
	}
	return strings.Join(p.answers, " or ")
}

// answerOf is the label of a decision's branch. If the outcomes are only part of it, the later decisions that they
// all share are added: "yes; In stock? no".
func answerOf(outcomes []lookahead.Outcome, partOnly bool) string {
	choices := outcomes[0].Choices
	if len(choices) == 0 || choices[0].Answer == "" {
		return ""
	}
	labels := []string{choices[0].Answer}
	for depth := 1; partOnly && depth < len(choices); depth++ {
		choice := choices[depth]
		shares := func(o lookahead.Outcome) bool { return depth < len(o.Choices) && o.Choices[depth] == choice }
		if !collect.All(outcomes, shares) {
			break
		}
		switch question := choice.Node.Origin.Name; {
		case choice.Answer == "":
		case question == "":
			labels = append(labels, choice.Answer)
		default:
			labels = append(labels, question+" "+choice.Answer)
		}
	}
	return strings.Join(labels, "; ")
}

func penalty(gateway *flow.Node, outcomes []lookahead.Outcome, offered []cfsm.Interaction) int {
	sum := 0
	if slices.ContainsFunc(outcomes, func(o lookahead.Outcome) bool { return o.Kind == cfsm.Receive }) {
		sum += receiverPenalty
	}
	for _, o := range outcomes {
		if o.IsMessage() && !isOneOf(o, offered) {
			sum += strayPenalty
		}
	}
	if gateway.Kind == bpmn.EventBased {
		sum += eventBasedPenalty
	}
	return sum
}
