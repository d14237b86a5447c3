package tokennet

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// maxListedFlows is the most flows out of one node whose combinations each get a move, and so an answer of their own.
// Ten have 1,023.
const maxListedFlows = 10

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
	tokens := func(flows ...*flow.SequenceFlow) []game.Place {
		return slices.Repeat(f.targets(flows...), quantity(n.CompletionQuantity))
	}
	undecided := map[*flow.SequenceFlow]game.Place{}
	take := func(chosen []*flow.SequenceFlow, further ...*flow.SequenceFlow) {
		move := game.Move{In: places(at), Out: tokens(slices.Concat(plain, chosen)...)}
		for _, s := range further {
			if !f.net.Options.atOnce {
				move.Out = append(move.Out, undecided[s])
			} else {
				move.Optional = append(move.Optional, tokens(s))
			}
		}
		f.net.add(Action{Node: n, Answer: jointAnswer(chosen)}, move)
	}
	// Where all flows are optional, at least one condition is taken to hold.
	if len(optional) == 0 || len(plain)+len(byDefault) > 0 {
		take(byDefault)
	}
	if len(optional) > maxListedFlows || f.net.Options.compact {
		for i, s := range optional {
			if !f.net.Options.atOnce && i > 0 {
				undecided[s] = f.net.beside(at, n)
				f.net.pass(n, undecided[s], tokens(s)...)
				f.net.pass(n, undecided[s])
			}
		}
		// Each combination has a first flow.
		for i := range optional {
			take(optional[i:i+1], optional[i+1:]...)
		}
		return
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

// combinations lists the subsets that are not empty.
func combinations(flows []*flow.SequenceFlow) [][]*flow.SequenceFlow {
	var all [][]*flow.SequenceFlow
	for _, s := range flows {
		for _, earlier := range all {
			all = append(all, collect.Extended(earlier, s))
		}
		all = append(all, []*flow.SequenceFlow{s})
	}
	return all
}
