package meaning

import (
	"cmp"
	"math/bits"
	"slices"
)

// score says how well the collaboration works under a reading. Less is better, and all zero is perfect.
type score struct {
	verdict, crossing int
	// unreached lists the messages that no synchronous run gets to.
	unreached []*message
}

func (s score) compare(other score) int {
	return cmp.Or(cmp.Compare(s.verdict, other.verdict), cmp.Compare(s.crossing, other.crossing), cmp.Compare(len(s.unreached), len(other.unreached)))
}

// exhaustivePoints is the most points for which every reading is tried.
const exhaustivePoints = 6

// search finds the reading that works best. It stops at the first that is perfect.
type search struct {
	doubts []doubt
	judge  func(reading) (score, error)
	best   reading
	score  score
}

func bestReading(doubts []doubt, judge func(reading) (score, error)) (reading, error) {
	s := &search{doubts: doubts, judge: judge, best: reading{}}
	for _, d := range doubts {
		s.best[d.point] = d.likely
	}
	if len(doubts) == 0 {
		return s.best, nil
	}
	var err error
	if s.score, err = judge(s.best); err != nil {
		return s.best, err
	}
	if len(doubts) <= exhaustivePoints {
		err = s.tryAll()
	} else {
		err = s.climb()
	}
	return s.best, err
}

func (s *search) perfect() bool { return s.score.compare(score{}) == 0 }

func (s *search) try(from reading, flips ...doubt) (reading, score, error) {
	r := make(reading, len(from))
	for p, answer := range from {
		r[p] = answer
	}
	for _, d := range flips {
		r[d.point] = !r[d.point]
	}
	got, err := s.judge(r)
	if err == nil && got.compare(s.score) < 0 {
		s.best, s.score = r, got
	}
	return r, got, err
}

// tryAll goes through the readings, the likeliest first. Of two equal doubts the later node gives way.
func (s *search) tryAll() error {
	var sets [][]doubt
	for set := 1<<len(s.doubts) - 1; set > 0; set-- {
		var flips []doubt
		for rest := uint(set); rest != 0; rest &= rest - 1 {
			flips = append(flips, s.doubts[bits.TrailingZeros(rest)])
		}
		sets = append(sets, flips)
	}
	likeliest := s.best
	for _, flips := range sortedBy(sets, func(flips []doubt) (weight int) {
		for _, d := range flips {
			weight += d.weight
		}
		return weight
	}) {
		if s.perfect() {
			break
		}
		if _, _, err := s.try(likeliest, flips...); err != nil {
			return err
		}
	}
	return nil
}

// climb changes one answer at a time, or those at both ends of a message. First it gets the synchronous runs past
// the place where they stop, which is a local matter; then it takes whatever else improves the score.
func (s *search) climb() error {
	at, here := s.best, s.score
	for moved := true; moved && !s.perfect(); {
		moved = false
		for _, flips := range s.changes(here.unreached) {
			r, got, err := s.try(at, flips...)
			if err != nil {
				return err
			}
			if moved = len(got.unreached) < len(here.unreached); moved {
				at, here = r, got
				break
			}
		}
	}
	for improved := true; improved; {
		before := s.score
		for _, d := range s.doubts {
			if s.perfect() {
				return nil
			}
			if _, _, err := s.try(s.best, d); err != nil {
				return err
			}
		}
		improved = s.score.compare(before) < 0
	}
	return nil
}

// changes lists the flips at the ends of the earliest unreached messages.
func (s *search) changes(unreached []*message) (all [][]doubt) {
	const lookAhead = 16
	var pairs [][]doubt
	tried := map[point]bool{}
	for _, m := range sortedBy(unreached, func(m *message) int { return m.wires[0].from.rank() + m.wires[0].to.rank() }) {
		var near []doubt
		for _, d := range slices.Backward(s.doubts) {
			if slices.Contains(m.senders, d.node) || slices.Contains(m.receivers, d.node) {
				near = append(near, d)
			}
		}
		for i, d := range sortedBy(near, func(d doubt) int { return d.weight }) {
			if tried[d.point] {
				continue
			}
			tried[d.point], all = true, append(all, []doubt{d})
			for _, other := range near[:i] {
				if other != d {
					pairs = append(pairs, []doubt{d, other})
				}
			}
		}
		if len(all) >= lookAhead {
			break
		}
	}
	return append(all, pairs...)
}
