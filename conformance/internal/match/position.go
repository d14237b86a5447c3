package match

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

const (
	// maxGuesses bounds the ways to match unnamed messages, each of which costs a comparison of the runs. It allows
	// every order of six messages.
	maxGuesses = 720
	// maxEffort bounds the steps of the search for those ways, most of which may be dead ends where many messages
	// have names. It leaves 16 steps for each way.
	maxEffort = 16 * maxGuesses
)

// guess is one way to match the messages that are left.
type guess []pair

// Settle matches the messages that have no name to go by, by sender, receiver and position, and returns the
// comparison under that matching. In alternatives or parallel branches a position is only what comes before and
// after. So of the matchings that the names round the messages favour, it takes the first under which the runs
// agree, or else the one under which they agree longest.
func (m *Matching) Settle(
	actual, agreed *lts.Nested, compare func(*Alphabet) (*Comparison, error),
) (best *Comparison, assumptions []finding.Cause, err error) {
	var taken guess
	guesses := m.guesses(actual, agreed)
	if err := m.budget.Check(0); err != nil {
		return nil, nil, err
	}
	for _, g := range guesses {
		alphabet := m.alphabet.clone()
		for _, p := range g {
			alphabet.match(p.x, p.y)
		}
		comparison, err := compare(alphabet)
		if err != nil {
			return nil, nil, err
		}
		if comparison.Better(best) {
			best = comparison
			taken = g
		}
		if best.Agrees() {
			break
		}
	}
	for _, p := range taken {
		assumptions = append(assumptions, m.byPosition(p, best.Agrees()))
	}
	return best, assumptions, nil
}

// byPosition reports a match by position. It is a warning if the sides conform through it, and the names of the steps
// do not bear it out.
func (m *Matching) byPosition(p pair, conforms bool) finding.Cause {
	const why = "one has no name, and they agree in sender, receiver and position"
	cause := m.assumption(p.x, p.y, why)
	if conforms && !NamesAgree(m.names(Actual, p.x), m.names(Agreed, p.y)) {
		f := &cause.Findings[0]
		f.Rule = rule.DoubtfulAssumption
		f.Message += " No name in the drawing bears that out. If they are different messages, the collaboration " +
			"does not conform. Name the flow, or map it in the configuration."
	}
	return cause
}

// guesses combines the favoured guesses of all routes. The one that keeps the order of the runs comes first.
func (m *Matching) guesses(actual, agreed *lts.Nested) []guess {
	earliness := [2]map[lts.Label]int{earlinessOf(actual), earlinessOf(agreed)}
	all := []guess{nil}
	for _, r := range m.routes {
		if m.timeIsUp() {
			break
		}
		free := m.unmatched(r)
		for _, side := range sides {
			slices.SortStableFunc(free[side], func(x, y int) int {
				return cmp.Compare(earliness[side][lts.Label(y)], earliness[side][lts.Label(x)])
			})
		}
		var extended []guess
		for _, tail := range m.favoured(m.pairings(free[Actual], m.withRepeats(r, free), maxGuesses/len(all))) {
			for _, head := range all {
				extended = append(extended, slices.Concat(head, tail))
			}
		}
		all = extended
	}
	return all
}

// withRepeats adds to the choreography's free messages those that it draws more than once, if the collaboration has
// messages to spare: there, each unnamed flow is a message of its own.
func (m *Matching) withRepeats(r, free route) []int {
	agreed := slices.Clone(free[Agreed])
	if len(free[Actual]) <= len(free[Agreed]) {
		return agreed
	}
	for _, y := range r[Agreed] {
		for range len(m.drawing(Agreed, y).Flows) - 1 {
			agreed = append(agreed, y)
		}
	}
	return agreed
}

// pairings lists up to so many ways to match as many messages as possible, the one in order first. Two messages
// that both have a name are never matched.
func (m *Matching) pairings(actual, agreed []int, limit int) (all []guess) {
	size := min(len(actual), len(agreed), m.countUnnamed(Actual, actual)+m.countUnnamed(Agreed, agreed))
	effort := 0
	goesOn := func() bool { return len(all) < limit && effort < maxEffort }
	var extend func(sofar guess, actual, agreed []int)
	extend = func(sofar guess, actual, agreed []int) {
		effort++
		if len(sofar) == size {
			all = append(all, slices.Clone(sofar))
			return
		}
		x := actual[0]
		for i, y := range agreed {
			if goesOn() && (!m.drawing(Actual, x).Named || !m.drawing(Agreed, y).Named) {
				extend(append(sofar, pair{x, y}), actual[1:], slices.Delete(slices.Clone(agreed), i, i+1))
			}
		}
		// The first message may stay unmatched if enough others are left.
		if goesOn() && len(sofar)+len(actual) > size {
			extend(sofar, actual[1:], agreed)
		}
	}
	extend(nil, actual, agreed)
	if len(all) == 0 {
		return []guess{nil}
	}
	return all
}

func (m *Matching) countUnnamed(side Side, messages []int) (count int) {
	for _, n := range messages {
		if !m.drawing(side, n).Named {
			count++
		}
	}
	return count
}

// earlinessOf ranks labels by how soon a run can have them: the sooner, the higher. One in no run has rank 0.
func earlinessOf(runs *lts.Nested) map[lts.Label]int {
	rank := map[lts.Label]int{}
	var visit func(*lts.Nested)
	visit = func(n *lts.Nested) {
		for _, state := range n.ShortestPaths().Order {
			for _, edge := range n.Edges[state] {
				if rank[edge.Label] == 0 && edge.Label >= 0 {
					rank[edge.Label] = math.MaxInt - len(rank)
				}
				for _, branch := range n.Blocks[edge.Label] {
					visit(branch)
				}
			}
		}
	}
	visit(runs)
	return rank
}
