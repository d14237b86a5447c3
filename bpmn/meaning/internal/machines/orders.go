package machines

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Orders tells whether activities that both send and receive do the receiving first. It is keyed by their files and
// ids, so that it also serves for another version of the model.
type Orders map[[2]string]bool

func keyOf(n *flow.Node) [2]string { return [2]string{n.Origin.File, n.ID} }

// answer splits the points into the answers that the orders give, and those that stay open.
func (o Orders) answer(points []ambiguity.Ambiguity) (given ambiguity.Reading, open []ambiguity.Ambiguity) {
	given = ambiguity.Reading{}
	for _, a := range points {
		if receivesFirst, isKnown := o[keyOf(a.Node)]; isKnown && a.Question == ambiguity.ReceivesFirst {
			given[a.Point] = receivesFirst
		} else {
			open = append(open, a)
		}
	}
	return given, open
}

// settledOrders holds those of a choice under which all messages of the activity are exchanged. The answer for an
// activity that no run gets past is a mere default.
func settledOrders(choice ambiguity.Choice) Orders {
	orders := Orders{}
	for point, receivesFirst := range choice.Reading {
		isItsOwn := func(m *collab.Message) bool {
			return slices.Contains(m.Senders, point.Node) || slices.Contains(m.Receivers, point.Node)
		}
		if point.Question == ambiguity.ReceivesFirst && !slices.ContainsFunc(choice.Score.Unreached, isItsOwn) {
			orders[keyOf(point.Node)] = receivesFirst
		}
	}
	return orders
}
