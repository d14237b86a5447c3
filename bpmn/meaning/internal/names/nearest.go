package names

import (
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// longestCompared keeps a comparison, which takes quadratic time, short. A longer name is told by its beginning.
const longestCompared = 200

// Distance is the share of the longer name that must be retyped to get the other: 0 for the same, and at most 1.
func Distance(x, y string) float64 {
	x = Key(x[:min(len(x), longestCompared)])
	y = Key(y[:min(len(y), longestCompared)])
	longer := max(utf8.RuneCountInString(x), utf8.RuneCountInString(y), 1)
	return float64(levenshtein.ComputeDistance(x, y)) / float64(longer)
}
