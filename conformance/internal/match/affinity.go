package match

import (
	"slices"
	"strings"
)

// favoured keeps the guesses in which most words are shared by the messages that they match.
func (m *Matching) favoured(guesses []guess) (best []guess) {
	affinity := map[pair]int{}
	most := -1
	for _, g := range guesses {
		total := 0
		for _, p := range g {
			if _, known := affinity[p]; !known {
				affinity[p] = sharedStems(m.vocabulary(Actual, p.x), m.vocabulary(Agreed, p.y))
			}
			total += affinity[p]
		}
		if total > most {
			best = nil
			most = total
		}
		if total == most {
			best = append(best, g)
		}
	}
	return best
}

// vocabulary lists the words of a message's name or, if it has none, of the steps at its ends.
func (m *Matching) vocabulary(side Side, n int) []string {
	drawn := m.drawing(side, n)
	if drawn.Named {
		return wordsOf(string(m.alphabet.Messages[side][n].Label))
	}
	var words []string
	for _, step := range slices.Concat(drawn.Senders, drawn.Receivers) {
		words = append(words, wordsOf(step.Name)...)
	}
	return words
}

func wordsOf(name string) []string { return strings.Fields(strings.ToLower(name)) }

// sharedStems counts the words of y that begin like a word of x.
func sharedStems(x, y []string) (count int) {
	const (
		shortestStem = 3 // "pay" and "payment", but not "to" and "total"
		longestStem  = 5 // "confirmed" and "confirmation", but not "confirm" and "contract"
	)
	for _, word := range y {
		sharesStem := func(other string) bool {
			stem := min(len(word), len(other), longestStem)
			return word == other || stem >= shortestStem && word[:stem] == other[:stem]
		}
		if slices.ContainsFunc(x, sharesStem) {
			count++
		}
	}
	return count
}
