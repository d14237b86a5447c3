package amend

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// none stands where there is no index of a shape, a line or an entry of the diagram.
const none = -1

// sheet is what one sees of a diagram at a time: its top level, or the content of a collapsed sub-process.
type sheet struct {
	*facts
	shapes []shape
	lines  []line
}

// facts is what all copies of a sheet share.
type facts struct {
	edit
	halt   *halt.Point
	search search
	byID   map[string]int
	// linesAt lists the lines that meet each shape, and boundaries the events on it.
	linesAt, boundaries map[int][]int
	// homeLanes holds the lane of each node that moves, and cargoes what moves with it.
	homeLanes map[int]int
	cargoes   map[int][]int
	// courses holds the direction in which each process or sub-process is drawn.
	courses map[string]heading
	// sizes holds the author's size for each figure, and gap the usual distance from one step to the next.
	sizes [3]point
	gap   float64
}

func (s *sheet) clone() *sheet {
	s.halt.Check()
	return &sheet{facts: s.facts, shapes: slices.Clone(s.shapes), lines: slices.Clone(s.lines)}
}

type role int

const (
	// An artifact is a note, a data object, or anything else that takes room and is no node.
	artifact role = iota
	step
	// A subProcess is an expanded one. It and the roles after it are frames, which hold other shapes.
	subProcess
	pool
	lane
	group
)

type shape struct {
	box
	id     string
	node   *bpmn.Node
	role   role
	figure figure
	label  label
	// entry is the shape's index in the diagram, and was its box there.
	entry int
	was   box
	// host is the activity that the shape sits on, parent the pool or sub-process round it, and pool the outermost.
	host, parent, pool int
	// upright is set for a pool or lane with its name at the top.
	upright bool
	// waiting is set while the shape has no place. Its box then only tells its size.
	waiting bool
	// moving is set for a node that is to be placed anew, and fresh once the place is not the author's.
	moving, fresh bool
}

func (s *shape) isFrame() bool { return s.role >= subProcess }

func (s *shape) move(by point) {
	s.box = s.moved(by)
	s.label.box = s.label.moved(by)
}

// covers tells whether a point is within the outline.
func (s *shape) covers(p point) bool {
	offset, half := p.minus(s.centre()), s.size().times(0.5)
	x, y := math.Abs(offset[0])/half[0], math.Abs(offset[1])/half[1]
	switch s.figure {
	case circle:
		return x*x+y*y <= 1
	case diamond:
		return x+y <= 1
	default:
		return s.holds(p)
	}
}

// label is a name that stands beside its shape or line. Its box is what the text covers.
type label struct {
	box
	was box
	// shown is set if the label has a place, and fresh if that is not the author's.
	shown, fresh bool
	// implied is set if the file gives no bounds.
	implied bool
}

func (l *label) exists() bool { return l.size()[horizontal] > 0 }

type lineKind int

const (
	sequence lineKind = iota
	message
	association
	// A trace is the route that a flow had before it was changed or removed. It is not drawn.
	trace
)

type end int

const (
	source end = iota
	target
)

var ends = [2]end{source, target}

func (e end) other() end { return 1 - e }

type line struct {
	path
	id    string
	kind  lineKind
	ends  [2]int
	label label
	// entry is the line's index in the diagram.
	entry int
	// waiting is set while the line needs a route, and fresh if its route is not the author's.
	waiting, fresh bool
	// aboard is set while the line travels with a node that has no place.
	aboard bool
}

func (l *line) visible() bool { return !l.waiting && !l.aboard && l.kind != trace }

func (s *sheet) placed(i int) bool { return i != none && !s.shapes[i].waiting }

// encloses tells whether a frame is the pool of a shape, or a sub-process round it.
func (s *sheet) encloses(frame, i int) bool {
	for i != none {
		if i = s.shapes[i].parent; i == frame {
			return true
		}
	}
	return false
}

// neighbours lists the shapes at the given end of the lines of a kind that have shape i at their other end.
func (s *sheet) neighbours(i int, kind lineKind, e end) (found []int) {
	for _, j := range s.linesAt[i] {
		if l := &s.lines[j]; l.kind == kind && l.ends[e.other()] == i && l.ends[e] != none {
			found = append(found, l.ends[e])
		}
	}
	return found
}

// correspondents lists the shapes that a shape exchanges messages with.
func (s *sheet) correspondents(i int) []int {
	return slices.Concat(s.neighbours(i, message, source), s.neighbours(i, message, target))
}

// partners lists the correspondents that are nodes and have a place.
func (s *sheet) partners(i int) []int {
	return slices.DeleteFunc(s.correspondents(i), func(j int) bool { return !s.placed(j) || s.shapes[j].role == pool })
}

// course is the direction of the process that a node is in.
func (s *sheet) course(i int) heading {
	if h, known := s.courses[s.after.owners[s.shapes[i].id]]; known {
		return h
	}
	if parent := s.shapes[i].parent; parent != none {
		return s.course(parent)
	}
	if s.shapes[i].upright {
		return heading{vertical, 1}
	}
	return heading{horizontal, 1}
}

// frameAt is the innermost lane of a pool or sub-process at a point, or else that pool or sub-process.
func (s *sheet) frameAt(parent int, p point) int {
	frame := parent
	for i := range s.shapes {
		l := &s.shapes[i]
		if l.role != lane || !l.holds(p) {
			continue
		}
		// Some tools draw a lane over the whole of its pool, or a little beyond.
		if frame == none || s.shapes[frame].grown(reach).contains(l.box) {
			frame = i
		}
	}
	return frame
}

// frameOf is the lane, sub-process or pool in which a shape lies.
func (s *sheet) frameOf(i int) int {
	if host := s.shapes[i].host; host != none {
		i = host
	}
	return s.frameAt(s.shapes[i].parent, s.shapes[i].centre())
}

// title is where a frame's name stands.
func (s *shape) title() box {
	if s.role == subProcess {
		size := metrics.Box(s.node.Name, s.size()[horizontal])
		centre := point{s.centre()[horizontal], s.low[vertical] + labelGap + size.Height/2}
		return around(centre, point{size.Width, size.Height})
	}
	if s.upright {
		return box{s.low, point{s.high[horizontal], s.interior().low[vertical]}}
	}
	return box{s.low, point{s.interior().low[horizontal], s.high[vertical]}}
}

// interior is the part of a frame that its name leaves free.
func (s *shape) interior() box {
	const nameStrip, titleLine = 30, 15
	inner := s.box
	switch {
	case s.role == subProcess && s.node.Name == "":
	case s.role == subProcess:
		inner.low[vertical] += titleLine
	case s.upright:
		inner.low[vertical] += nameStrip
	default:
		inner.low[horizontal] += nameStrip
	}
	return inner
}
