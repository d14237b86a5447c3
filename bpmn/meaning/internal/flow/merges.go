package flow

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
)

// Merge is a node at which branches that may run side by side meet, although it does not join them.
type Merge struct {
	Fork, At *Node
	// Step is the first activity or message event from there on, which runs once for each branch.
	Step *Node
}

// UnjoinedMerges finds them by the paths among the nodes of one process or sub-process. Only the token game can tell
// whether two tokens do arrive.
func UnjoinedMerges(nodes []*Node) []Merge {
	if !slices.ContainsFunc(nodes, (*Node).isMerge) {
		return nil
	}
	var merges []Merge
	for _, fork := range collect.Filter(nodes, (*Node).isFork) {
		for _, at := range collect.Filter(meetings(fork), (*Node).isMerge) {
			if step := firstStep(at); step != nil {
				merges = append(merges, Merge{Fork: fork, At: at, Step: step})
			}
		}
	}
	return merges
}

func (n *Node) isMerge() bool { return len(n.In) > 1 && !n.waitsForTokens() }

func (n *Node) waitsForTokens() bool { return n.IsJoin() || n.StartQuantity > 1 }

// isFork leaves out an activity whose flows all have conditions, which mostly exclude each other: "yes" and "no".
func (n *Node) isFork() bool {
	if !n.Reachable() || n.Kind == bpmn.Exclusive || n.Kind == bpmn.EventBased && !n.AwaitsAll {
		return false
	}
	flows := collect.Filter(n.Out, func(f *SequenceFlow) bool { return f.ID != n.Default })
	return len(flows) > 1 && (n.Kind.IsGateway() || len(n.OptionalFlows()) < len(flows))
}

// meetings lists the nodes that two paths from the fork reach without having met before.
func meetings(fork *Node) []*Node {
	var found []*Node
	for {
		// The paths that leave a meeting count as a branch of their own, which may meet those that it came from.
		more := collisions(fork, found)
		if len(more) == 0 {
			return found
		}
		found = append(found, more...)
	}
}

// collisions spreads a colour from each flow of the fork and from each known meeting, and lists the other nodes at
// which two colours arrive. A colour is named by the first node that has it.
func collisions(fork *Node, known []*Node) []*Node {
	colours := map[*Node]*Node{}
	var found, todo, joins []*Node
	// strayed says that some path has ended or gone back to the fork.
	strayed := false
	arrive := func(n, colour *Node) {
		switch {
		case n == nil, n == fork:
			strayed = true
		case colours[n] != nil:
			if colours[n] != colour && !slices.Contains(known, n) {
				found = collect.AppendNew(found, n)
			}
		default:
			colours[n] = colour
			if colour == fork || slices.Contains(known, n) {
				colours[n] = n
			}
			if n.IsJoin() {
				joins = append(joins, n)
			} else {
				todo = append(todo, n)
			}
		}
	}
	for _, f := range fork.Out {
		arrive(f.To, fork)
	}
	// Joins go last. When all paths have come to one join, the search is over, so a block costs only its own size.
	for len(todo) > 0 || len(joins) > 1 || len(joins) == 1 && strayed {
		if len(todo) == 0 {
			todo, joins = joins, nil
		}
		n := todo[0]
		todo = todo[1:]
		strayed = strayed || len(n.Out) == 0
		for _, next := range n.Successors() {
			arrive(next, colours[n])
		}
	}
	return found
}

// firstStep finds what a second token at the node would repeat before it comes to a join or to its end.
func firstStep(from *Node) *Node {
	passed := from.Downstream(func(next *Node) bool { return !next.waitsForTokens() })
	return collect.Find(passed, func(n *Node) bool {
		return n.Kind.IsActivity() || n.Has(bpmn.OnMessage) || n.Has(bpmn.OnSignal)
	})
}
