package ambiguity

import "slices"

// Doubt is what happens if a point gets the answer that the drawing suggests, and not the chosen one.
type Doubt struct {
	Score
	// Unknown says that a limit kept the Score from being found.
	Unknown bool
}

// overrules tells whether the reading goes against what the drawing says, and not just against a hint. Where the flows
// dock is a hint, and so is sending first: a request and its reply work in only one order.
func (r Reading) overrules(a Ambiguity) bool {
	return r[a.Point] != a.Likely && (a.Question != ReceivesFirst || a.Weight == byKind)
}

// doubts finds the points at which the best reading overrules the drawing, and has its result only because of that.
func (s *search) doubts() map[Point]Doubt {
	found := map[Point]Doubt{}
	chosen := s.best
	for _, a := range s.ambiguities {
		doesWithout := func(c candidate) bool {
			return c.reading[a.Point] == a.Likely && c.score.sameResult(chosen.score)
		}
		if !chosen.reading.overrules(a) || slices.ContainsFunc(s.tried, doesWithout) {
			continue
		}
		otherwise, err := s.score(change{a}.of(chosen.reading))
		if err != nil || !doesWithout(otherwise) {
			found[a.Point] = Doubt{Score: otherwise.score, Unknown: err != nil}
		}
	}
	return found
}
