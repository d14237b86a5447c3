package conformance

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// maxGuesses bounds the ways to match unnamed messages that are tried.
const maxGuesses = 720

// guess matches a message of the collaboration with one of the choreography.
type guess [2]int

// settle matches the messages that have no name to go by, by sender, receiver and position, and returns the
// comparison under that matching. In alternatives or parallel branches a position is only what comes before and
// after. So of the matchings that the names round the messages favour, it takes the first under which the runs
// agree, or else the one under which they agree longest.
func (m *matcher) settle(ours, theirs *lts.Nested, compare func(*alphabet) (*comparison, error)) (best *comparison, err error) {
	order := [2]map[lts.Label]int{firstOccurrences(ours), firstOccurrences(theirs)}
	ways := [][]guess{nil}
	for _, route := range m.routes {
		free := m.unmatched(route)
		for s := range free {
			slices.SortStableFunc(free[s], func(x, y int) int { return order[s][lts.Label(y)] - order[s][lts.Label(x)] })
		}
		var extended [][]guess
		for _, tail := range m.favoured(m.pairings(free[actual], m.withRepeats(route, free), maxGuesses/len(ways))) {
			for _, way := range ways {
				extended = append(extended, slices.Concat(way, tail))
			}
		}
		ways = extended
	}
	var taken []guess
	for _, way := range ways {
		a := m.clone()
		for _, g := range way {
			a.match(g[actual], g[agreed])
		}
		c, err := compare(a)
		if err != nil {
			return nil, err
		}
		if best == nil || c.better(best) {
			best, taken = c, way
		}
		if best.agreement() < 0 {
			break
		}
	}
	for _, g := range taken {
		m.assume(g[actual], g[agreed], "one has no name, and they agree in sender, receiver and position")
	}
	return best, nil
}

// withRepeats adds to the choreography's free messages those that it draws more than once, as far as the
// collaboration has messages to spare: there, each unnamed flow is a message of its own.
func (m *matcher) withRepeats(route, free [2][]int) []int {
	theirs := slices.Clone(free[agreed])
	for _, y := range route[agreed] {
		for range len(m.casts[agreed].Messages[m.messages[agreed][y]].Flows) - 1 {
			if len(free[actual]) > len(free[agreed]) {
				theirs = append(theirs, y)
			}
		}
	}
	return theirs
}

// favoured keeps the ways in which most messages share a word with the steps at their counterpart's ends.
func (m *matcher) favoured(ways [][]guess) (best [][]guess) {
	vocabulary := func(s, n int) (words []string) {
		i := m.messages[s][n]
		drawn, text := m.casts[s].Messages[i], ""
		if drawn.Named {
			text = string(i.Label)
		} else {
			for _, o := range slices.Concat(drawn.Senders, drawn.Receivers) {
				text += " " + o.Name
			}
		}
		return strings.Fields(strings.ToLower(text))
	}
	affinity, most := map[guess]int{}, -1
	for _, way := range ways {
		total := 0
		for _, g := range way {
			if _, known := affinity[g]; !known {
				affinity[g] = sharedStems(vocabulary(actual, g[actual]), vocabulary(agreed, g[agreed]))
			}
			total += affinity[g]
		}
		if total > most {
			best, most = nil, total
		}
		if total == most {
			best = append(best, way)
		}
	}
	return best
}

// sharedStems counts the words of y that begin like a word of x: "accept" and "acceptance", "pay" and "payment".
func sharedStems(x, y []string) (count int) {
	const shortest, enough = 3, 5
	for _, word := range y {
		if slices.ContainsFunc(x, func(other string) bool {
			n := min(len(word), len(other), enough)
			return word == other || n >= shortest && word[:n] == other[:n]
		}) {
			count++
		}
	}
	return count
}

// pairings lists up to so many ways to match as many messages as possible, the one in order first. Two messages
// that both have a name are never matched.
func (m *matcher) pairings(ours, theirs []int, limit int) (all [][]guess) {
	named := func(s, n int) bool { return m.casts[s].Messages[m.messages[s][n]].Named }
	count := func(s int, list []int) int {
		return len(slices.DeleteFunc(slices.Clone(list), func(n int) bool { return named(s, n) }))
	}
	size := min(len(ours), len(theirs), count(actual, ours)+count(agreed, theirs))
	effort := maxGuesses * 16
	var extend func(way []guess, ours, theirs []int)
	extend = func(way []guess, ours, theirs []int) {
		if effort--; len(way) == size {
			all = append(all, slices.Clone(way))
			return
		}
		for i, y := range theirs {
			if len(all) < limit && effort > 0 && (!named(actual, ours[0]) || !named(agreed, y)) {
				extend(append(way, guess{ours[0], y}), ours[1:], slices.Delete(slices.Clone(theirs), i, i+1))
			}
		}
		if len(all) < limit && effort > 0 && len(way)+len(ours) > size {
			extend(way, ours[1:], theirs)
		}
	}
	if extend(nil, ours, theirs); len(all) == 0 {
		return [][]guess{nil}
	}
	return all
}

// firstOccurrences ranks labels by how soon a run can have them: the sooner, the higher. One in no run has rank 0.
func firstOccurrences(runs *lts.Nested) map[lts.Label]int {
	rank := map[lts.Label]int{}
	var visit func(*lts.Nested)
	visit = func(n *lts.Nested) {
		for _, s := range n.ShortestPaths().Order {
			for _, e := range n.Edges[s] {
				if rank[e.Label] == 0 && e.Label >= 0 {
					rank[e.Label] = 1<<30 - len(rank)
				}
				for _, branch := range n.Blocks[e.Label] {
					visit(branch)
				}
			}
		}
	}
	visit(runs)
	return rank
}
