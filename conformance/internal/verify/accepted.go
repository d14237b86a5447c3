package verify

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
)

// leaveOut hides accepted messages in both sides' runs. It also returns the runs that each side still requires of the
// other, which are fewer where an accepted message opens an alternative:
//
//   - If the collaboration may lack the choreography's "cancel", it need not have the way on from there either.
//   - If the collaboration may send "defer" and end there, that is no early end. If it goes on after "defer", the rest
//     is still compared.
func leaveOut(
	budget lts.Budget, whole *match.Comparison, accepted []lts.Label,
) (rest *match.Comparison, required [2]*lts.Nested, err error) {
	isAccepted := func(label lts.Label) bool { return slices.Contains(accepted, label) }
	hide := func(label lts.Label) lts.Label {
		if isAccepted(label) {
			return lts.Tau
		}
		return label
	}
	rest = &match.Comparison{Alphabet: whole.Alphabet}
	for _, side := range sides {
		rest.Runs[side], err = whole.Runs[side].Rename(budget, hide)
		if err != nil {
			return nil, required, err
		}
		isOneSided := func(label lts.Label) bool {
			_, shared := whole.On(side.Other(), label)
			return isAccepted(label) && !shared
		}
		required[side], err = withoutAlternatives(whole.Runs[side], side, isOneSided).Rename(budget, hide)
		if err != nil {
			return nil, required, err
		}
	}
	return rest, required, nil
}

// withoutAlternatives drops the optional edges that [leaveOut] describes.
func withoutAlternatives(runs *lts.Nested, side match.Side, isOptional func(lts.Label) bool) *lts.Nested {
	rest := &lts.Nested{Automaton: &lts.Automaton{}, Blocks: runs.Blocks, Shapes: runs.Shapes}
	for state, edges := range runs.Edges {
		rest.AddState(runs.Final[state])
		hasOtherWay := runs.Final[state] ||
			slices.ContainsFunc(edges, func(e lts.Edge) bool { return !isOptional(e.Label) })
		for _, edge := range edges {
			endsThere := len(runs.Edges[edge.To]) == 0
			if !hasOtherWay || !isOptional(edge.Label) || side == match.Actual && !endsThere {
				rest.AddEdge(state, edge.Label, edge.To)
			}
		}
	}
	// The end of a parallel branch is not an end of the conversation, so only the first rule applies there.
	if side == match.Agreed {
		rest.Blocks = mapBranches(runs, func(branch *lts.Nested) *lts.Nested {
			return withoutAlternatives(branch, side, isOptional)
		})
	}
	return rest
}

// without drops a label's edges or, for Tau, the ends.
func without(runs *lts.Nested, label lts.Label) *lts.Nested {
	rest := &lts.Nested{Automaton: &lts.Automaton{}, Blocks: runs.Blocks, Shapes: runs.Shapes}
	for s, edges := range runs.Edges {
		rest.AddState(runs.Final[s] && label != lts.Tau)
		rest.Edges[s] = slices.DeleteFunc(slices.Clone(edges), func(e lts.Edge) bool { return e.Label == label })
	}
	if label != lts.Tau {
		rest.Blocks = mapBranches(runs, func(branch *lts.Nested) *lts.Nested { return without(branch, label) })
	}
	return rest
}

func mapBranches(runs *lts.Nested, change func(*lts.Nested) *lts.Nested) map[lts.Label][]*lts.Nested {
	blocks := map[lts.Label][]*lts.Nested{}
	for block, branches := range runs.Blocks {
		for _, branch := range branches {
			blocks[block] = append(blocks[block], change(branch))
		}
	}
	return blocks
}

// reachableLabels marks the labels that some run has.
func reachableLabels(runs *lts.Nested) map[lts.Label]bool {
	labels := map[lts.Label]bool{}
	if runs.Len() == 0 {
		return labels
	}
	for _, state := range runs.ShortestPaths().Order {
		for _, edge := range runs.Edges[state] {
			labels[edge.Label] = true
			for _, branch := range runs.Blocks[edge.Label] {
				maps.Copy(labels, reachableLabels(branch))
			}
		}
	}
	return labels
}
