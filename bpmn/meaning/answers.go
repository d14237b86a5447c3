package meaning

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// match is a decision with its answer for each branch of a gateway. The lower the doubt, the better.
type match struct {
	node    *node
	answers []string
	endings []*node
	doubt   int
}

func (w *words) match(v *vertex) (best *match) {
	var candidates []*decision
	firsts := make([][]cfsm.Interaction, len(v.out))
	for i, a := range v.out {
		firsts[i], _ = a.first()
		for _, message := range firsts[i] {
			candidates = appendNew(candidates, w.decisions[message]...)
		}
	}
	tied := false
	for _, d := range candidates {
		switch m := d.match(firsts); {
		case m == nil:
		case best == nil || m.doubt < best.doubt:
			best, tied = m, false
		case m.doubt == best.doubt:
			tied = tied || m.node.Name != best.node.Name || !slices.Equal(m.answers, best.answers)
		}
	}
	if tied {
		return nil
	}
	return best
}

// match pairs branches by their first messages. One branch may be left over, and gets the outcomes that are.
func (d *decision) match(firsts [][]cfsm.Interaction) *match {
	m := &match{node: d.node, answers: make([]string, len(firsts)), endings: make([]*node, len(firsts))}
	all, spare := slices.Concat(firsts...), -1
	ways := make([][]int, len(firsts))
	for i, first := range firsts {
		belongs := func(o outcome) bool { return o.act.talks() && slices.Contains(first, o.act.message) }
		if !slices.ContainsFunc(slices.Concat(d.branches...), belongs) {
			if spare >= 0 || slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return i.From == d.role }) {
				return nil
			}
			spare, belongs = i, func(o outcome) bool { return !o.act.talks() || !slices.Contains(all, o.act.message) }
		}
		var answers []string
		var outcomes []outcome
		for b, branch := range d.branches {
			own := slices.DeleteFunc(slices.Clone(branch), func(o outcome) bool { return !belongs(o) })
			if len(own) == 0 || len(d.node.optional()) > 0 && i != spare && (len(own) < len(branch) || len(own) < len(first)) {
				continue
			}
			ways[i], outcomes, answers = append(ways[i], b), append(outcomes, own...), appendNew(answers, answerOf(own, len(own) < len(branch)))
		}
		if len(ways[i]) == 0 {
			return nil
		}
		if !slices.Contains(answers, "") {
			m.answers[i] = strings.Join(answers, " or ")
		}
		m.endings[i] = soleEnding(outcomes)
	}
	if !slices.ContainsFunc(ways, func(way []int) bool { return !slices.Equal(way, ways[0]) }) {
		return nil
	}
	for _, o := range slices.Concat(d.branches...) {
		if o.act.talks() && !slices.Contains(all, o.act.message) {
			m.doubt += 4
		}
		if o.act.kind == cfsm.Receive {
			m.doubt |= 1
		}
	}
	if d.node.Kind == bpmn.EventBased {
		m.doubt += 1 << 20
	}
	return m
}

// answerOf is the label of a decision's branch and, if the outcomes are only part of it, the labels after it that
// they share.
func answerOf(outcomes []outcome, partOnly bool) string {
	var labels []string
	for depth, choice := range outcomes[0].choices {
		if depth > 0 && (!partOnly || slices.ContainsFunc(outcomes, func(o outcome) bool {
			return depth >= len(o.choices) || o.choices[depth] != choice
		})) {
			break
		}
		if depth == 0 && choice.answer == "" {
			return ""
		}
		if depth > 0 && choice.node.origin.Name != "" && choice.answer != "" {
			labels = append(labels, choice.node.origin.Name+" "+choice.answer)
		} else if choice.answer != "" {
			labels = append(labels, choice.answer)
		}
	}
	return strings.Join(labels, "; ")
}
