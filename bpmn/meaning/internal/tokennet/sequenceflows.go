package tokennet

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// MaxOptionalFlows is the most flows out of one node whose combinations are all tried. Ten have 1,023, each a move.
const MaxOptionalFlows = 10

// addOutgoing puts tokens on the flows out of a node: on all plain ones, and on some optional ones or else the default.
func addOutgoing(f *frame, n *flow.Node, at game.Place) {
	optional := n.OptionalFlows()
	var plain, byDefault []*flow.SequenceFlow
	for _, s := range n.Out {
		switch {
		case slices.Contains(optional, s):
		case s.ID == n.Default:
			byDefault = append(byDefault, s)
		default:
			plain = append(plain, s)
		}
	}
	take := func(chosen []*flow.SequenceFlow) {
		targets := f.targets(slices.Concat(plain, chosen)...)
		move := game.Move{In: places(at), Out: slices.Repeat(targets, quantity(n.CompletionQuantity))}
		f.net.add(Action{Node: n, Answer: jointAnswer(chosen)}, move)
	}
	// Where all flows are optional, at least one condition is taken to hold.
	if len(optional) == 0 || len(plain)+len(byDefault) > 0 {
		take(byDefault)
	}
	for _, chosen := range combinations(optional) {
		take(chosen)
	}
}

// jointAnswer labels a choice of several branches: "by post and by mail".
func jointAnswer(chosen []*flow.SequenceFlow) string {
	var answers []string
	for _, s := range chosen {
		if answer := s.Answer(); answer != "" {
			answers = append(answers, answer)
		}
	}
	return strings.Join(answers, " and ")
}

// combinations lists the subsets that are not empty or, of too many flows, each by itself and all together.
func combinations(flows []*flow.SequenceFlow) [][]*flow.SequenceFlow {
	var all [][]*flow.SequenceFlow
	if len(flows) > MaxOptionalFlows {
		for _, s := range flows {
			all = append(all, []*flow.SequenceFlow{s})
		}
		return append(all, flows)
	}
	for _, s := range flows {
		for _, earlier := range all {
			all = append(all, collect.Extended(earlier, s))
		}
		all = append(all, []*flow.SequenceFlow{s})
	}
	return all
}
