package amend

import "slices"

// tradePlaces lets each two steps that have swapped change places. The other nodes that move are left waiting.
func (s *sheet) tradePlaces() {
	var moving []int
	for i := range s.shapes {
		if sh := &s.shapes[i]; sh.moving && (sh.host == none || !s.shapes[sh.host].moving) {
			moving = append(moving, i)
		}
	}
	traded := map[int]bool{}
	for _, i := range moving {
		if j := s.swappedWith(i, moving); !traded[i] && j != none && !traded[j] {
			traded[i], traded[j] = true, true
			s.trade(i, j)
		}
	}
	for _, i := range moving {
		if !traded[i] {
			s.pickUp(i)
		}
	}
}

// swappedWith finds the step that has the flows which a step had, and the other way round.
func (s *sheet) swappedWith(i int, moving []int) int {
	for _, j := range slices.Concat(s.neighbours(i, sequence, source), s.neighbours(i, sequence, target), moving) {
		other := &s.shapes[j]
		if j != i && s.placed(j) && other.node != nil && other.host == none && other.parent == s.shapes[i].parent &&
			s.takesOver(i, j) && s.takesOver(j, i) && s.canTrade(i, j) {
			return j
		}
	}
	return none
}

// takesOver tells whether step i comes after what step j came after, if the two are taken for each other.
func (s *sheet) takesOver(i, j int) bool {
	for _, e := range ends {
		was := s.neighbours(j, trace, e)
		for k, neighbour := range was {
			was[k] = exchanged(neighbour, i, j)
		}
		is := s.neighbours(i, sequence, e)
		if slices.ContainsFunc(is, func(k int) bool { return !slices.Contains(was, k) && s.shapes[k].entry != none }) {
			return false
		}
	}
	return true
}

func exchanged(k, i, j int) int {
	switch k {
	case i:
		return j
	case j:
		return i
	}
	return k
}

// canTrade is false if a step would come into another lane, which would change who does it.
func (s *sheet) canTrade(i, j int) bool {
	centres, parent := s.tradedCentres(i, j), s.shapes[i].parent
	return s.frameAt(parent, centres[0]) == s.frameOf(i) && s.frameAt(parent, centres[1]) == s.frameOf(j)
}

func (s *sheet) tradedCentres(i, j int) [2]point {
	a := s.course(i).axis
	boxes := [2]box{s.shapes[i].box, s.shapes[j].box}
	centres := [2]point{boxes[1].centre(), boxes[0].centre()}
	if boxes[0].overlapsOn(a.other(), boxes[1]) {
		// In a row, steps of different lengths keep the outer ends of the pair, and so the gap between them.
		shift := signOf(centres[0][a]-centres[1][a]) * (boxes[1].size()[a] - boxes[0].size()[a]) / 2
		centres[0][a], centres[1][a] = centres[0][a]+shift, centres[1][a]+shift
	}
	return centres
}

func (s *sheet) trade(i, j int) {
	centres, frame := s.tradedCentres(i, j), s.frameOf(i)
	s.pickUp(i)
	s.pickUp(j)
	for k := range s.lines {
		if l := &s.lines[k]; l.kind == trace {
			l.ends = [2]int{exchanged(l.ends[source], i, j), exchanged(l.ends[target], i, j)}
			for _, e := range l.ends {
				if (e == i || e == j) && !slices.Contains(s.linesAt[e], k) {
					s.linesAt[e] = append(s.linesAt[e], k)
				}
			}
		}
	}
	s.carry(i, centres[0])
	s.carry(j, centres[1])
	for _, moved := range [2]int{i, j} {
		s.elbow(moved, frame)
	}
	for _, moved := range [2]int{i, j} {
		s.bringSatellites(moved)
		for _, k := range append([]int{moved}, s.boundaries[moved]...) {
			if s.placed(k) {
				s.displace(k)
			}
		}
	}
}
