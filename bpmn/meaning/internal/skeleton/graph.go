package skeleton

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// Graph returns the nodes and flows. It gives them ids that depend only on their owner and on the messages near them,
// so that a small change of the model is a small change of the file.
func (s *Skeleton) Graph(ids bpmn.IDs, owner string) bpmn.Graph {
	var g bpmn.Graph
	drawn := slices.DeleteFunc(s.Vertices(), func(v *Vertex) bool { return v.Node == nil })
	uses := map[string]int{}
	for _, v := range drawn {
		s.halt.Check()
		facts := []string{owner, fmt.Sprint(v.Op)}
		// The start keeps its id whatever follows it.
		if v != s.Start {
			facts = append(facts, nearbyMessages(v)...)
		}
		id := StableID(idStem(v.Node.Kind), facts...)
		uses[id]++
		if uses[id] > 1 {
			id = fmt.Sprint(id, "_", uses[id])
		}
		v.Node.ID = ids.Fresh(id)
		g.Nodes = append(g.Nodes, v.Node)
	}
	for _, v := range drawn {
		s.halt.Check()
		for _, a := range v.Out {
			source, target := v.Node.ID, a.To.Node.ID
			element := bpmn.Element{ID: ids.Fresh(StableID("Flow", source, target)), Name: a.Label}
			g.Flows = append(g.Flows, &bpmn.Flow{Element: element, Source: source, Target: target})
			if a.Default {
				v.Node.Default = element.ID
			}
		}
	}
	return g
}

func idStem(kind bpmn.Kind) string {
	switch {
	case kind.IsActivity():
		return "Task"
	case kind.IsEvent():
		return "Event"
	}
	return "Gateway"
}

// nearbyMessages lists, in order, what an end or a join closes, and what any other vertex leads to.
func nearbyMessages(v *Vertex) []string {
	var tasks []*Vertex
	if v.Op == gmst.End || v.Op == gmst.Join {
		tasks = v.PreviousTasks()
	} else {
		tasks, _ = v.NextTasks()
	}
	messages := make([]string, len(tasks))
	for i, task := range tasks {
		messages[i] = task.Messages[0].String()
	}
	slices.Sort(messages)
	return messages
}

// StableID is an id that depends on the facts alone, such as "Task_1a2b3c4d".
func StableID(stem string, facts ...string) string {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(strings.Join(facts, "\n"))) // writing to a hash cannot fail
	return fmt.Sprintf("%s_%08x", stem, hash.Sum32())
}
