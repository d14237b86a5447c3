package skeleton

import (
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// NextTasks lists the tasks that come first from the vertex on, and tells whether an end can come before any.
func (v *Vertex) NextTasks() (tasks []*Vertex, ends bool) {
	return nearestTasks(v, func(todo []*Vertex, at *Vertex) []*Vertex {
		for _, a := range at.Out {
			todo = append(todo, a.To)
		}
		return todo
	})
}

// PreviousTasks lists the tasks that come last up to the vertex.
func (v *Vertex) PreviousTasks() []*Vertex {
	tasks, _ := nearestTasks(v, func(todo []*Vertex, at *Vertex) []*Vertex {
		for _, a := range at.In {
			todo = append(todo, a.From)
		}
		return todo
	})
	return tasks
}

// nearestTasks searches breadth first and stops at tasks. It also tells whether it met a vertex without neighbours.
func nearestTasks(v *Vertex, appendNeighbours func([]*Vertex, *Vertex) []*Vertex) (tasks []*Vertex, deadEnd bool) {
	v.halt.Check()
	seen := map[*Vertex]bool{}
	for todo := []*Vertex{v}; len(todo) > 0; todo = todo[1:] {
		at := todo[0]
		if seen[at] {
			continue
		}
		seen[at] = true
		if at.Op == gmst.Message {
			tasks = append(tasks, at)
			continue
		}
		waiting := len(todo)
		todo = appendNeighbours(todo, at)
		deadEnd = deadEnd || len(todo) == waiting
	}
	return tasks, deadEnd
}

// First lists the messages with which a branch can begin, and tells whether it can end without any.
func (a *Arc) First() (messages []cfsm.Interaction, ends bool) {
	tasks, ends := a.To.NextTasks()
	for _, task := range tasks {
		messages = append(messages, task.Messages[0])
	}
	return messages, ends
}

// IsEmpty tells whether a branch comes to an end or a join without a task or an event.
func (a *Arc) IsEmpty() bool {
	to := a.To
	if to.Op == gmst.Merge {
		to = to.Out[0].To
	}
	return to.Op == gmst.End || to.Op == gmst.Join
}
