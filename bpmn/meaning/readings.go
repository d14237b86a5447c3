package meaning

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// question is one of the three things that the standard leaves open.
type question uint8

const (
	// receivesFirst is asked of an activity that both sends and receives.
	receivesFirst question = iota
	// needsOne is asked of a plain activity with several incoming messages.
	needsOne
	// isOneMessage is asked of a fan.
	isOneMessage
)

// point is an open question about one node.
type point struct {
	question
	fan
}

// reading answers every point.
type reading map[point]bool

// doubt is a point with the answer that the drawing suggests, and how strongly.
type doubt struct {
	point
	likely bool
	weight int
}

// doubts lists the open points, those nearest the start first.
func (c *collaboration) doubts() []doubt {
	var found []doubt
	in, out, fans := map[*node][]*message{}, map[*node][]*message{}, map[fan]int{}
	for _, m := range c.messages(func(fan) bool { return false }) {
		for _, n := range m.receivers {
			in[n] = append(in[n], m)
		}
		for _, n := range m.senders {
			if out[n] = append(out[n], m); m.wires[0].name != "" {
				continue
			}
			f := fan{n, m.to}
			if fans[f]++; fans[f] == 2 && n.rank > 0 {
				found = append(found, doubt{point{isOneMessage, f}, false, 1})
			}
		}
	}
	var docks map[reference][]bpmn.Point
	for _, p := range c.pools {
		for _, chart := range p.charts {
			for _, n := range chart.all {
				if n.rank == 0 || len(in[n]) == 0 || !n.Kind.IsActivity() && n.Kind != bpmn.ThrowEvent {
					continue
				}
				if len(in[n]) > 1 && n.Kind.IsActivity() && n.Kind != bpmn.ReceiveTask {
					found = append(found, doubt{point{needsOne, fan{node: n}}, false, 1})
				}
				if len(out[n]) > 0 {
					if docks == nil {
						docks = c.waypoints()
					}
					found = append(found, orderAt(n, in[n], out[n], docks))
				}
			}
		}
	}
	// A pool that messages start is the likelier one to answer, so its doubts come last and give way first.
	return sortedBy(found, func(d doubt) int {
		if alternatives, _ := starts(d.node.chart.top); len(alternatives) > 0 && len(in[alternatives[0]]) > 0 {
			return d.node.rank + len(c.nodes)
		}
		return d.node.rank
	})
}

// waypoints maps each flow to its line, turned so that work runs along X.
func (c *collaboration) waypoints() map[reference][]bpmn.Point {
	lines := map[reference][]bpmn.Point{}
	for _, s := range c.sources {
		for _, d := range s.Diagrams {
			vertical := slices.ContainsFunc(d.Shapes, func(shape bpmn.Shape) bool {
				return shape.Vertical && shape.Bounds.Height > shape.Bounds.Width && c.borders[reference{s.Document, shape.Element}] != nil
			})
			for _, e := range d.Edges {
				line := slices.Clone(e.Points)
				for i, p := range line {
					if vertical {
						line[i] = bpmn.Point{X: p.Y, Y: p.X}
					}
				}
				lines[reference{s.Document, e.Element}] = line
			}
		}
	}
	return lines
}

// orderAt goes by the task's type, then by where the flows dock, and else sends first.
func orderAt(n *node, in, out []*message, docks map[reference][]bpmn.Point) doubt {
	d := doubt{point: point{receivesFirst, fan{node: n}}, weight: 1}
	if n.Kind == bpmn.ReceiveTask || n.sender() {
		d.likely, d.weight = n.Kind == bpmn.ReceiveTask, 4
		return d
	}
	arrives, leaves := math.Inf(1), math.Inf(1)
	for _, m := range slices.Concat(in, out) {
		for _, w := range m.wires {
			if line := docks[reference{w.doc, w.ID}]; len(line) > 0 && w.to.node == n {
				arrives = min(arrives, line[len(line)-1].X)
			} else if len(line) > 0 && w.from.node == n {
				leaves = min(leaves, line[0].X)
			}
		}
	}
	if gap := math.Abs(arrives - leaves); gap > 1 && !math.IsInf(gap, 0) {
		d.likely, d.weight = arrives < leaves, 2
	}
	return d
}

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

// explain reports each answer as an assumption.
func (p *version) explain(cast *Cast, doubts []doubt) {
	for _, d := range doubts {
		n, yes := d.node, p.reading[d.point]
		in, out := listed(p.in[n]), listed(p.out[n])
		var text string
		switch {
		case d.question == receivesFirst && yes:
			text = fmt.Sprintf("both sends and receives. It is taken to wait for %s first, and then to send %s.", in, out)
		case d.question == receivesFirst:
			text = fmt.Sprintf("both sends and receives. It is taken to send %s first, and then to wait for %s.", out, in)
		case d.question == needsOne && yes:
			text = fmt.Sprintf("has several incoming messages (%s). It is taken to need any one of them.", in)
		case d.question == needsOne:
			text = fmt.Sprintf("has several incoming messages (%s). It is taken to need all of them.", in)
		case yes:
			text = fmt.Sprintf("has several unnamed flows to %s. They are taken as one message, sent once.", d.to.Role)
		default:
			text = fmt.Sprintf("has several unnamed flows to %s. They are taken as different messages, and all are sent.", d.to.Role)
		}
		cast.remark(Assumption, n.origin, "%s %s", Describe(n.origin), text)
	}
}

func listed(messages []*message) string {
	labels := make([]cfsm.Label, len(messages))
	for i, m := range messages {
		labels[i] = m.label
	}
	return List(labels, "and")
}

// List quotes names and joins them as a sentence would: "a", "b" or "c".
func List[T ~string](names []T, conjunction string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, `"`+string(name)+`"`)
	}
	if len(names) > most {
		quoted[most-1] = fmt.Sprintf("%d others", len(names)-most+1)
	}
	if len(quoted) < 2 {
		return strings.Join(quoted, "")
	}
	return strings.Join(quoted[:len(quoted)-1], ", ") + " " + conjunction + " " + quoted[len(quoted)-1]
}
