package meaning

import (
	"fmt"
	"math"
	"slices"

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
