package amend

import (
	"slices"
)

// chain is waiting nodes that follow each other, with the placed nodes before and after them, or none.
type chain struct {
	nodes []int
	ends  [2]int
	// trace is the route of the flow that the nodes were inserted in, or none.
	trace int
}

func (c chain) first() int { return c.nodes[0] }
func (c chain) last() int  { return c.nodes[len(c.nodes)-1] }

// ready tells whether a node waits for a place, and can get one.
func (s *sheet) ready(i int) bool {
	sh := &s.shapes[i]
	return sh.waiting && sh.node != nil && (sh.parent == none || s.placed(sh.parent)) &&
		(sh.host == none || s.placed(sh.host))
}

func (s *sheet) readyInFlow(i int) bool { return s.ready(i) && s.shapes[i].host == none }

// nextChain takes first the nodes whose place leaves least choice.
func (s *sheet) nextChain() (c chain, found bool) {
	var ready []int
	for i := range s.shapes {
		if s.ready(i) {
			ready = append(ready, i)
		}
	}
	if len(ready) == 0 {
		return c, false
	}
	for _, finder := range []func(int) (chain, bool){s.inserted, s.following, s.onBoundary, s.preceding, s.starting} {
		for _, i := range ready {
			if c, found = finder(i); found {
				return c, true
			}
		}
	}
	return chain{nodes: s.chainFrom(ready[0], target), ends: [2]int{none, none}, trace: none}, true
}

// inserted finds the chain from node i on that stands where a flow was.
func (s *sheet) inserted(i int) (best chain, found bool) {
	s.halt.Check()
	for _, from := range s.neighbours(i, sequence, source) {
		for _, j := range s.linesAt[from] {
			old := &s.lines[j]
			if old.kind != trace || old.ends[source] != from || !s.placed(from) || !s.placed(old.ends[target]) {
				continue
			}
			nodes := s.wayThroughWaiting(i, old.ends[target])
			// Of the flows into a new merge, the shortest is the one that comes straight on.
			if nodes != nil && (!found || old.length() < s.lines[best.trace].length()) {
				best, found = chain{nodes: nodes, ends: old.ends, trace: j}, true
			}
		}
	}
	return best, found
}

// wayThroughWaiting is the shortest way from a waiting node to a placed one, without the latter.
func (s *sheet) wayThroughWaiting(from, to int) (nodes []int) {
	previous := map[int]int{from: none}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, next := range s.neighbours(queue[0], sequence, target) {
			if next == to {
				for i := queue[0]; i != none; i = previous[i] {
					nodes = append(nodes, i)
				}
				slices.Reverse(nodes)
				return nodes
			}
			if _, seen := previous[next]; !seen && s.readyInFlow(next) && s.shareLane(from, next) {
				previous[next] = queue[0]
				queue = append(queue, next)
			}
		}
	}
	return nil
}

func (s *sheet) following(i int) (chain, bool) {
	from := s.placedNeighbour(i, source)
	if from == none || !s.readyInFlow(i) {
		return chain{}, false
	}
	c := chain{nodes: s.chainFrom(i, target), trace: none}
	c.ends = [2]int{from, s.placedNeighbour(c.last(), target)}
	return c, true
}

func (s *sheet) preceding(i int) (chain, bool) {
	to := s.placedNeighbour(i, target)
	if to == none {
		return chain{}, false
	}
	nodes := s.chainFrom(i, source)
	slices.Reverse(nodes)
	return chain{nodes: nodes, ends: [2]int{none, to}, trace: none}, true
}

func (s *sheet) onBoundary(i int) (chain, bool) {
	return chain{nodes: []int{i}, ends: [2]int{none, none}, trace: none}, s.shapes[i].host != none
}

func (s *sheet) starting(i int) (chain, bool) {
	c := chain{nodes: s.chainFrom(i, target), ends: [2]int{none, none}, trace: none}
	return c, len(s.neighbours(i, sequence, source)) == 0
}

// placedNeighbour is a placed node before or after a node. A flow that strays into another frame does not count.
func (s *sheet) placedNeighbour(i int, e end) int {
	for _, j := range s.neighbours(i, sequence, e) {
		if s.placed(j) && s.shapes[j].node != nil && s.shapes[j].parent == s.shapes[i].parent {
			return j
		}
	}
	return none
}

// chainFrom follows the flows through waiting nodes, towards one of their ends.
func (s *sheet) chainFrom(i int, e end) []int {
	// More nodes than this do not fit any gap, and trying spots takes time in proportion.
	const longest = 12
	nodes := []int{i}
	for len(nodes) < longest {
		next := s.neighbours(nodes[len(nodes)-1], sequence, e)
		k := slices.IndexFunc(next, func(j int) bool {
			sh := &s.shapes[j]
			return sh.waiting && sh.node != nil && sh.host == none && sh.parent == s.shapes[i].parent &&
				!slices.ContainsFunc(nodes, func(k int) bool { return j == k || !s.shareLane(j, k) })
		})
		if k < 0 {
			break
		}
		nodes = append(nodes, next[k])
	}
	return nodes
}

// shareLane is false for two nodes that move, each within a lane of its own.
func (s *sheet) shareLane(i, j int) bool {
	first, isBound := s.homeLanes[i]
	second, isBoundToo := s.homeLanes[j]
	return !isBound || !isBoundToo || first == second
}

// rowOf lines nodes up, with the centre of the first at the origin. The block begins with their boxes, in order.
// The rest is room for their labels and boundary events.
func (s *sheet) rowOf(nodes []int, h heading) block {
	var shapes, extras block
	position := 0.0
	for k, i := range nodes {
		sh := &s.shapes[i]
		if k > 0 {
			position += h.sign * s.pitch(nodes[k-1], i, h.axis)
		}
		b := around(h.axis.at(position, 0), sh.size())
		shapes = append(shapes, part{box: b})
		if sh.label.exists() {
			extras = append(extras, part{box: s.labelSpots(i, b, h.axis)[0], isLabel: true})
		}
		for _, j := range s.boundaries[i] {
			if event := &s.shapes[j]; event.entry != none {
				extras = append(extras, part{box: event.moved(b.centre().minus(sh.centre()))})
			}
		}
	}
	return append(shapes, extras...)
}

// pitch is the distance between the centres of two nodes in a row, at which their labels and the flow's have room.
func (s *sheet) pitch(i, j int, a axis) float64 {
	from, to := &s.shapes[i], &s.shapes[j]
	gap := max(s.gap, s.labelRoom(i, j, a))
	return roundedUp(max((from.size()[a]+to.size()[a])/2+gap, (from.label.size()[a]+to.label.size()[a])/2+2*labelGap))
}

// labelRoom is the length that the label of a flow between two nodes needs, if that has no place yet.
func (s *sheet) labelRoom(i, j int, a axis) float64 {
	for _, k := range s.linesAt[j] {
		if l := &s.lines[k]; l.ends == [2]int{i, j} && l.label.exists() && !l.label.shown {
			return l.label.size()[a] + 3*labelGap
		}
	}
	return 0
}
