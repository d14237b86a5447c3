package exhibit

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

// endingsOf says how a run can stop after each task, and under "" before the first. It leaves out those from which no
// stuck end can be reached without a further message.
func endingsOf(choreography *bpmn.Graph) map[string]page.Ending {
	nodes := map[string]*bpmn.Node{}
	before := map[string][]string{}
	for graph := range choreography.Walk {
		for _, flow := range graph.Flows {
			before[flow.Target] = append(before[flow.Target], flow.Source)
		}
		for _, node := range graph.Nodes {
			nodes[node.ID] = node
			// Any message of a sub-choreography may be its last.
			for _, inner := range node.Nodes {
				before[node.ID] = append(before[node.ID], inner.ID)
			}
		}
	}
	var proper []string
	endings := map[string]page.Ending{}
	for node := range choreography.AllNodes {
		if node.Stuck {
			for _, task := range lastTasks(nodes, before, node.ID) {
				endings[task] = page.Ending{Stuck: append(endings[task].Stuck, node.ID)}
			}
		}
	}
	for _, node := range choreography.Nodes {
		if node.Kind == bpmn.EndEvent && !node.Stuck {
			proper = append(proper, node.ID)
		}
	}
	for _, task := range lastTasks(nodes, before, proper...) {
		if ending, canStick := endings[task]; canStick {
			ending.CanComplete = true
			endings[task] = ending
		}
	}
	return endings
}

// lastTasks lists the tasks that can have the last message before one of the ends, with "" for a run without any.
func lastTasks(nodes map[string]*bpmn.Node, before map[string][]string, ends ...string) (tasks []string) {
	seen := map[string]bool{}
	for pending := slices.Clone(ends); len(pending) > 0; pending = pending[1:] {
		node := nodes[pending[0]]
		if node == nil || seen[node.ID] {
			continue
		}
		seen[node.ID] = true
		isTask := node.Kind == bpmn.ChoreographyTask
		if isTask {
			tasks = append(tasks, node.ID)
		} else if node.Kind == bpmn.StartEvent && !seen[""] {
			seen[""] = true
			tasks = append(tasks, "")
		}
		if mayBeLeftOut := !isTask || node.Loop != bpmn.NoLoop && node.Loop != bpmn.Repeat; mayBeLeftOut {
			pending = append(pending, before[node.ID]...)
		}
	}
	return tasks
}
