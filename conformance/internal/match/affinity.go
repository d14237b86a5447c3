package match

import (
	"slices"
	"strings"
	"unicode"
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

// names lists a message's name or, if it has none, those of the steps at its ends.
func (m *Matching) names(side Side, n int) (names []string) {
	drawn := m.drawing(side, n)
	if drawn.Named {
		return []string{string(m.alphabet.Messages[side][n].Label)}
	}
	for _, step := range slices.Concat(drawn.Senders, drawn.Receivers) {
		names = append(names, step.Name)
	}
	return names
}

func (m *Matching) vocabulary(side Side, n int) []string {
	return wordsOf(strings.Join(m.names(side, n), " "))
}

// NamesAgree tells whether some name of one message says nothing that a name of the other does not: "Send confirmation"
// agrees with "Order confirmation", but "Order rejected" does not.
func NamesAgree(one, other []string) bool {
	for _, x := range one {
		for _, y := range other {
			if covers(x, y) || covers(y, x) {
				return true
			}
		}
	}
	return false
}

// fillers say that a step sends or receives, but not what. A filler of another language costs at most a warning.
var fillers = wordsOf("send sends sent sending receive receives received receiving get got wait await for " +
	"a an the to from of message senden sende gesendet empfangen erhalten")

// covers tells whether a name has the stem of each telling word of another, which must have one.
func covers(name, other string) bool {
	telling := slices.DeleteFunc(wordsOf(other), func(word string) bool { return slices.Contains(fillers, word) })
	return len(telling) > 0 && sharedStems(wordsOf(name), telling) == len(telling)
}

func wordsOf(name string) []string {
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r) }
	return strings.FieldsFunc(strings.ToLower(name), isSeparator)
}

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
