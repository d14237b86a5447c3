package ambiguity

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
)

// maxExhaustive is the most points for which every reading is tried. Six have 64, each a whole analysis.
const maxExhaustive = 6

// Choice is the outcome of the search for a reading.
type Choice struct {
	Reading Reading
	Score   Score
	// Doubts has the points at which the result rests on overruling the drawing.
	Doubts map[Point]Doubt
	// CutShort says that a reading that was not tried may be better.
	CutShort bool
}

// Choose finds the reading with the best score, and stops at the first that is perfect. Without ambiguities it does
// not call evaluate. With an error from evaluate it returns the best reading so far.
func Choose(ambiguities []Ambiguity, evaluate func(Reading) (Score, error)) (Choice, error) {
	likeliest := Reading{}
	for _, a := range ambiguities {
		likeliest[a.Point] = a.Likely
	}
	if len(ambiguities) == 0 {
		return Choice{Reading: likeliest}, nil
	}
	s := &search{ambiguities: ambiguities, evaluate: evaluate}
	var err error
	s.best, err = s.score(likeliest)
	if err != nil {
		return Choice{Reading: likeliest}, err
	}
	exhaustive := len(ambiguities) <= maxExhaustive
	if exhaustive {
		err = s.tryAll()
	} else {
		err = s.climb()
	}
	choice := Choice{Reading: s.best.reading, Score: s.best.score}
	if err != nil {
		return choice, err
	}
	choice.Doubts = s.doubts()
	choice.CutShort = !exhaustive && !choice.Score.perfect()
	return choice, nil
}

type candidate struct {
	reading Reading
	score   Score
}

// change lists the points whose answers are to be reversed.
type change []Ambiguity

func (c change) weight() int {
	sum := 0
	for _, a := range c {
		sum += a.Weight
	}
	return sum
}

// of returns the changed reading.
func (c change) of(from Reading) Reading {
	reading := maps.Clone(from)
	for _, a := range c {
		reading[a.Point] = !reading[a.Point]
	}
	return reading
}

type search struct {
	ambiguities []Ambiguity
	evaluate    func(Reading) (Score, error)
	tried       []candidate
	best        candidate
}

// score evaluates a reading, unless that has been done.
func (s *search) score(reading Reading) (candidate, error) {
	if at := slices.IndexFunc(s.tried, func(c candidate) bool { return maps.Equal(c.reading, reading) }); at >= 0 {
		return s.tried[at], nil
	}
	score, err := s.evaluate(reading)
	if err != nil {
		return candidate{}, err
	}
	scored := candidate{reading: reading, score: score}
	s.tried = append(s.tried, scored)
	return scored, nil
}

// try scores a changed reading, and keeps it if it is the best so far.
func (s *search) try(from Reading, c change) (candidate, error) {
	tried, err := s.score(c.of(from))
	if err == nil && tried.score.betterThan(s.best.score) {
		s.best = tried
	}
	return tried, err
}

// tryAll goes through the readings, the likeliest first. Of two points with equal weight the later gives way.
func (s *search) tryAll() error {
	var changes []change
	for set := 1<<len(s.ambiguities) - 1; set > 0; set-- {
		var c change
		for i, a := range s.ambiguities {
			if set&(1<<i) != 0 {
				c = append(c, a)
			}
		}
		changes = append(changes, c)
	}
	likeliest := s.best.reading
	for _, c := range collect.SortedBy(changes, change.weight) {
		if s.best.score.perfect() {
			break
		}
		if _, err := s.try(likeliest, c); err != nil {
			return err
		}
	}
	return nil
}

// climb changes one answer at a time, or those at both ends of a message. First it gets the synchronous runs past
// the place where they stop, which is a local matter; then it takes whatever else improves the score.
func (s *search) climb() error {
	for at := s.best; !s.best.score.perfect(); {
		next, found, err := s.reachFurther(at)
		if err != nil {
			return err
		}
		if !found {
			break
		}
		at = next
	}
	for {
		before := s.best.score
		for _, a := range s.ambiguities {
			if s.best.score.perfect() {
				return nil
			}
			if _, err := s.try(s.best.reading, change{a}); err != nil {
				return err
			}
		}
		if !s.best.score.betterThan(before) {
			return nil
		}
	}
}

// reachFurther finds a neighbour that leaves fewer messages unreached, even if its verdict is no better yet.
func (s *search) reachFurther(at candidate) (next candidate, found bool, err error) {
	for _, c := range localChanges(s.ambiguities, at.score.Unreached) {
		next, err = s.try(at.reading, c)
		if err != nil {
			return candidate{}, false, err
		}
		if len(next.score.Unreached) < len(at.score.Unreached) {
			return next, true, nil
		}
	}
	return candidate{}, false, nil
}

// maxLocalPoints bounds the analyses in one step of the climb. Runs stop at an early message, and the later ones are
// mostly unreached only because of that.
const maxLocalPoints = 16

// localChanges lists the changes at the ends of the earliest unreached messages: single points, and then pairs.
func localChanges(ambiguities []Ambiguity, unreached []*collab.Message) []change {
	distance := func(m *collab.Message) int { return m.Flows[0].From.Rank() + m.Flows[0].To.Rank() }
	var singles, pairs []change
	listed := map[Point]bool{}
	paired := map[[2]Point]bool{}
	for _, m := range collect.SortedBy(unreached, distance) {
		var near []Ambiguity
		for _, a := range slices.Backward(ambiguities) {
			if slices.Contains(m.Senders, a.Node) || slices.Contains(m.Receivers, a.Node) {
				near = append(near, a)
			}
		}
		near = collect.SortedBy(near, func(a Ambiguity) int { return a.Weight })
		for i, a := range near {
			if !listed[a.Point] {
				listed[a.Point] = true
				singles = append(singles, change{a})
			}
			for _, other := range near[:i] {
				if pair := [2]Point{a.Point, other.Point}; !paired[pair] {
					paired[pair] = true
					pairs = append(pairs, change{a, other})
				}
			}
		}
		if len(singles) >= maxLocalPoints {
			break
		}
	}
	return append(singles, pairs...)
}
