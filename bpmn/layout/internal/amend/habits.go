package amend

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// measure learns the author's habits from the drawing, and gives the new shapes their sizes.
func (s *sheet) measure() {
	s.measureSizes()
	s.measureFlows()
	// Content comes after its sub-process, whose size depends on it.
	for i := range slices.Backward(s.shapes) {
		if sh := &s.shapes[i]; sh.entry == none {
			sh.box = box{high: s.sizeFor(i)}
		}
	}
}

func (s *sheet) measureSizes() {
	var seen [3][]point
	for i := range s.shapes {
		sh := &s.shapes[i]
		if was := s.before.nodes[sh.id]; was != nil && sh.role == step && sh.area() > 0 {
			seen[figureOf(was)] = append(seen[figureOf(was)], sh.size())
		}
	}
	// These are the sizes of bpmn-js.
	s.sizes = [3]point{rectangle: {100, 80}, circle: {36, 36}, diamond: {50, 50}}
	for f, sizes := range seen {
		if len(sizes) > 0 {
			slices.SortStableFunc(sizes, func(p, q point) int { return cmp.Compare(p[0]*p[1], q[0]*q[1]) })
			s.sizes[f] = sizes[(len(sizes)-1)/2]
		}
	}
}

// measureFlows finds the usual gap, and the course of each process. That is where its flows lead on the whole, since
// hops between rows and lanes cancel out.
func (s *sheet) measureFlows() {
	var gaps []float64
	drift, upright := map[string]point{}, map[string]bool{}
	for _, f := range s.before.flowList {
		i, j := s.find(f.Source), s.find(f.Target)
		if s.before.lineKinds[f.ID] != sequence || i == none || j == none {
			continue
		}
		from, to := &s.shapes[i], &s.shapes[j]
		way := segment{from.centre(), to.centre()}
		if way.length() == 0 {
			continue
		}
		// Each flow has one vote, or a long way back would undo all the steps of its loop.
		owner := s.before.owners[f.Source]
		drift[owner] = drift[owner].plus(way.to.minus(way.from).times(1 / way.length()))
		upright[owner] = from.pool != none && s.shapes[from.pool].upright
		if h := way.heading(); way.upright() {
			gaps = append(gaps, h.sign*(to.side(h.reversed())-from.side(h)))
		}
	}
	s.courses = map[string]heading{}
	for owner, way := range drift {
		// A pool's own orientation holds unless the flows say otherwise by two to one.
		a := horizontal
		if upright[owner] {
			a = vertical
		}
		if math.Abs(way[a.other()]) > 2*math.Abs(way[a]) {
			a = a.other()
		}
		s.courses[owner] = heading{a, signOf(way[a])}
	}
	s.gap = 50
	if len(gaps) > 0 {
		slices.Sort(gaps)
		s.gap = clamp(math.Round(gaps[len(gaps)/2]), leastGap+gridStep, mostGap)
	}
}

// sizeFor is the usual size of a figure, enlarged for an activity's name or content.
func (s *sheet) sizeFor(i int) point {
	sh := &s.shapes[i]
	size := s.sizes[sh.figure]
	switch {
	case sh.role == subProcess && len(sh.node.Nodes) > 0:
		return s.sizeForContent(i)
	case sh.figure == rectangle:
		// The name must clear the marker in the corner of a task, above and so also below.
		const sides, marker, widest = 12, 36, 200
		size[horizontal] = max(size[horizontal], min(roundedUp(metrics.LongestWord(sh.node.Name)+sides), widest))
		text := metrics.Box(sh.node.Name, size[horizontal]-sides)
		size[vertical] = max(size[vertical], roundedUp(text.Height+marker-metrics.LineHeight))
	}
	return size
}

// sizeForContent holds the first chain of a new sub-process. It grows for the others.
func (s *sheet) sizeForContent(i int) point {
	sh := &s.shapes[i]
	first := max(0, slices.IndexFunc(sh.node.Nodes, func(n *bpmn.Node) bool { return n.Kind == bpmn.StartEvent }))
	const widestTitle = 300
	size, title := s.sizes[rectangle], min(metrics.Width(sh.node.Name)+clearance, widestTitle)
	if j := s.find(sh.node.Nodes[first].ID); j != none {
		hull := s.rowOf(s.chainFrom(j, target), s.course(i)).hull()
		size = hull.size()
		if len(s.correspondents(j)) > 0 && !s.talksAcross(j, vertical) && s.course(i).axis == horizontal {
			// A message from above must pass beside the title, which stands in the middle.
			title += 2 * (indent + math.Abs(hull.side(s.course(i).reversed())))
		}
	}
	size = size.plus(s.course(i).axis.at(2*indent, 2*clearance)).plus(sh.interior().low.minus(sh.low))
	return point{roundedUp(max(size[horizontal], title)), roundedUp(size[vertical])}
}

func roundedUp(length float64) float64 { return gridStep * math.Ceil(length/gridStep) }
