package changes

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// walk lists the pairs of states of two automata that a search has found, breadth first, with the way to each.
type walk struct {
	pairs [][2]int
	seen  map[[2]int]bool
	// ways holds the label by which each pair was found, and in To the pair that it was found from.
	ways []lts.Edge
}

func newWalk() *walk {
	return &walk{pairs: [][2]int{{0, 0}}, seen: map[[2]int]bool{{0, 0}: true}, ways: []lts.Edge{{Label: lts.Tau}}}
}

func (w *walk) reach(from int, label lts.Label, s, t int) {
	if pair := [2]int{s, t}; !w.seen[pair] {
		w.seen[pair] = true
		w.pairs = append(w.pairs, pair)
		w.ways = append(w.ways, lts.Edge{Label: label, To: from})
	}
}

// last is the label that leads to a pair, or Tau for the first.
func (w *walk) last(at int) lts.Label { return w.ways[at].Label }

func (w *walk) run(at int) (labels []lts.Label) {
	for ; at > 0; at = w.ways[at].To {
		labels = append(labels, w.last(at))
	}
	slices.Reverse(labels)
	return labels
}
