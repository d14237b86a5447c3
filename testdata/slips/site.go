package slips

import "github.com/bpmnchor/bpmnchor/testdata/rawbpmn"

// A cell holds a task of 100 by 80 pixels, with room for flows round it.
const (
	cellWidth  = 130
	cellHeight = 110
)

// site is a grid of free cells next to a node. Its first row is level with the node.
type site struct {
	*breaker
	beside *element
	// first is the centre of the first cell.
	first rawbpmn.Point
}

// openBefore clears some columns to the left of a node, and some rows below it.
func (b *breaker) openBefore(node *element, columns, rowsBelow int) site {
	box, _ := b.Box(node)
	left, bottom := box.Corner[rawbpmn.X]-1, box.Corner[rawbpmn.Y]+box.Size[rawbpmn.Y]+1
	b.MakeRoom(node, rawbpmn.X, left, float64(columns*cellWidth))
	b.MakeRoom(node, rawbpmn.Y, bottom, float64(rowsBelow*(cellHeight+cellHeight/4)))
	return site{breaker: b, beside: node, first: rawbpmn.Point{left + cellWidth/2, box.Centre()[rawbpmn.Y]}}
}

// openAfter clears one cell to the right of a node.
func (b *breaker) openAfter(node *element) site {
	box, _ := b.Box(node)
	right := box.Corner[rawbpmn.X] + box.Size[rawbpmn.X] + 1
	b.MakeRoom(node, rawbpmn.X, right, cellWidth)
	return site{breaker: b, beside: node, first: rawbpmn.Point{right + cellWidth/2, box.Centre()[rawbpmn.Y]}}
}

func (s site) add(column, row float64, tag, trigger, name string) *element {
	node := s.AddNode(s.beside, tag, trigger, name)
	s.Place(node, s.beside, rawbpmn.Point{s.first[rawbpmn.X] + column*cellWidth, s.first[rawbpmn.Y] + row*cellHeight})
	return node
}

// leadInto turns the flows into one node to another.
func (b *breaker) leadInto(old, node *element) {
	for _, flow := range b.Incoming(old) {
		b.Move(flow, rawbpmn.Target, node)
	}
}

// branch connects nodes in a row. The first flow gets the label, unless that is "".
func (b *breaker) branch(label string, nodes ...*element) {
	for i, node := range nodes[1:] {
		flow := b.Connect(sequenceFlow, nodes[i], node)
		if i == 0 && label != "" {
			flow.CreateAttr("name", label)
		}
	}
}
