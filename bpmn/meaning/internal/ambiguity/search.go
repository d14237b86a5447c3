package ambiguity

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
)

// Score says how badly the collaboration works under a reading. The fields count in their order, and the zero value
// is perfect.
type Score struct {
	// Danger grows from a safe verdict to an unsafe one.
	Danger int
	// Crossing says that messages must cross, so that the synchronous runs do not show all that a pool does.
	Crossing bool
	// Unreached lists the messages that no synchronous run gets to.
	Unreached []*collab.Message
}

func (s Score) betterThan(other Score) bool {
	switch {
	case s.Danger != other.Danger:
		return s.Danger < other.Danger
	case s.Crossing != other.Crossing:
		return other.Crossing
	}
	return len(s.Unreached) < len(other.Unreached)
}

func (s Score) perfect() bool { return s.Danger == 0 && !s.Crossing && len(s.Unreached) == 0 }

// maxExhaustive is the most points for which every reading is tried. Six have 64, each a whole analysis.
const maxExhaustive = 6

// Choose finds the reading with the best score, and stops at the first that is perfect. Without ambiguities it does
// not call evaluate. With an error from evaluate it returns the best reading so far.
func Choose(ambiguities []Ambiguity, evaluate func(Reading) (Score, error)) (Reading, error) {
	likeliest := Reading{}
	for _, a := range ambiguities {
		likeliest[a.Point] = a.Likely
	}
	if len(ambiguities) == 0 {
		return likeliest, nil
	}
	score, err := evaluate(likeliest)
	if err != nil {
		return likeliest, err
	}
	s := &search{ambiguities: ambiguities, evaluate: evaluate, best: candidate{reading: likeliest, score: score}}
	if len(ambiguities) <= maxExhaustive {
		err = s.tryAll()
	} else {
		err = s.climb()
	}
	return s.best.reading, err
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

type search struct {
	ambiguities []Ambiguity
	evaluate    func(Reading) (Score, error)
	best        candidate
}

// try scores a changed reading, and keeps it if it is the best so far.
func (s *search) try(from Reading, c change) (candidate, error) {
	reading := maps.Clone(from)
	for _, a := range c {
		reading[a.Point] = !reading[a.Point]
	}
	score, err := s.evaluate(reading)
	if err != nil {
		return candidate{}, err
	}
	tried := candidate{reading: reading, score: score}
	if score.betterThan(s.best.score) {
		s.best = tried
	}
	return tried, nil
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
	for _, m := range collect.SortedBy(unreached, distance) {
		var near []Ambiguity
		for _, a := range slices.Backward(ambiguities) {
			if slices.Contains(m.Senders, a.Node) || slices.Contains(m.Receivers, a.Node) {
				near = append(near, a)
			}
		}
		for i, a := range collect.SortedBy(near, func(a Ambiguity) int { return a.Weight }) {
			if listed[a.Point] {
				continue
			}
			listed[a.Point] = true
			singles = append(singles, change{a})
			for _, other := range near[:i] {
				if other != a {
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
