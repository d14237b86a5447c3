package verify

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// maxUnenforced is how many unenforced orders are reported. Further ones mostly have the same remedy.
const maxUnenforced = 3

// unenforcedOrders warns where the synchronous runs keep an agreed order only because a receiver reads in that order.
// If a pool sends "goods" directly after a "payment" in which it has no part, it could have sent it before just as
// well, as nothing has changed for it in between.
func unenforcedOrders(c contract, comparison *match.Comparison) (causes []finding.Cause) {
	w := wording{contract: c, comparison: comparison}
	seen := map[lts.Label]bool{}
	isAgreed := agreedSuccessions(c, comparison)
	for first, second := range successions(comparison.Runs[match.Actual]) {
		earlier, later := comparison.Interaction(first), comparison.Interaction(second)
		passesItBy := later.From == earlier.To && endsOnBorder(c.system, earlier)
		informed := later.From == earlier.From || later.From == earlier.To && !passesItBy
		if informed || seen[second] || !isAgreed(first, second) || !c.system.ActsUnprompted(later.From) {
			continue
		}
		seen[second] = true
		why := "nothing tells %s of the first. Add a message that tells it when to go on, or draw the two in parallel."
		if passesItBy {
			why = "the first goes only to the border of %s, where no step waits for it. " +
				"End the flow at the step that receives it."
		}
		text := fmt.Sprintf(`%s can send "%s" too early. The choreography puts %s before %s, but `+why,
			later.From, later.Label, phrase.Messages(earlier), phrase.Messages(later), later.From)
		at := w.collaborationFirst(slices.Concat(w.origins(second), w.origins(first)))
		causes = append(causes, finding.Alone(finding.New(rule.UnenforceableOrder, text, at...)))
		if len(causes) == maxUnenforced {
			break
		}
	}
	return causes
}

// agreedSuccessions tells which of the system's successions the choreography asks for. It may leave an order free only
// if a subset of its runs will do.
func agreedSuccessions(c contract, comparison *match.Comparison) func(first, second lts.Label) bool {
	if c.Relation != match.Subset {
		return func(_, _ lts.Label) bool { return true }
	}
	agreed := map[[2]lts.Label]bool{}
	for first, second := range successions(comparison.Runs[match.Agreed]) {
		agreed[[2]lts.Label{first, second}] = true
	}
	return func(first, second lts.Label) bool { return agreed[[2]lts.Label{first, second}] }
}

// endsOnBorder tells whether a message is drawn, but to no step.
func endsOnBorder(system *model.System, i cfsm.Interaction) bool {
	message := model.Message(system.Cast, i)
	return len(message.Flows) > 0 && len(message.Receivers) == 0
}

// successions yields the pairs of messages of which the second can directly follow the first, but cannot take its
// place.
func successions(runs *lts.Nested) iter.Seq2[lts.Label, lts.Label] {
	return func(yield func(first, second lts.Label) bool) { visitSuccessions(runs, yield) }
}

func visitSuccessions(runs *lts.Nested, yield func(first, second lts.Label) bool) (goOn bool) {
	for state, edges := range runs.Edges {
		for _, edge := range edges {
			for _, second := range firstLabels(runs, edge.To) {
				if slices.Contains(firstLabels(runs, state), second) {
					continue
				}
				for _, first := range lastLabels(runs, edge.Label) {
					if !yield(first, second) {
						return false
					}
				}
			}
		}
	}
	for _, block := range slices.Sorted(maps.Keys(runs.Blocks)) {
		for _, branch := range runs.Blocks[block] {
			if !visitSuccessions(branch, yield) {
				return false
			}
		}
		if !visitOrder(runs.Blocks[block], runs.Shapes[block], yield) {
			return false
		}
	}
	return true
}

// visitOrder yields the successions from one branch of an ordered block to the next.
func visitOrder(branches []*lts.Nested, shape lts.Shape, yield func(first, second lts.Label) bool) (goOn bool) {
	for later, before := range shape.Before {
		for _, earlier := range before {
			for _, first := range closingLabels(branches[earlier]) {
				for _, second := range firstLabels(branches[later], 0) {
					if !yield(first, second) {
						return false
					}
				}
			}
		}
	}
	return true
}

// firstLabels lists the messages that can come first in a state.
func firstLabels(runs *lts.Nested, state int) (labels []lts.Label) {
	for _, edge := range runs.Edges[state] {
		if edge.Label >= 0 {
			labels = append(labels, edge.Label)
		}
		before := runs.Shapes[edge.Label].Before
		for i, branch := range runs.Blocks[edge.Label] {
			if before == nil || len(before[i]) == 0 {
				labels = append(labels, firstLabels(branch, 0)...)
			}
		}
	}
	return labels
}

// lastLabels lists the messages with which an edge can end: its own, or the last ones of its block's branches.
func lastLabels(runs *lts.Nested, label lts.Label) (labels []lts.Label) {
	if label >= 0 {
		return []lts.Label{label}
	}
	followed := slices.Concat(runs.Shapes[label].Before...)
	for i, branch := range runs.Blocks[label] {
		if !slices.Contains(followed, i) {
			labels = append(labels, closingLabels(branch)...)
		}
	}
	return labels
}

// closingLabels lists the messages with which a branch can end.
func closingLabels(branch *lts.Nested) (labels []lts.Label) {
	for _, edges := range branch.Edges {
		for _, edge := range edges {
			if branch.Final[edge.To] {
				labels = append(labels, lastLabels(branch, edge.Label)...)
			}
		}
	}
	return labels
}
