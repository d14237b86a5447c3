package tokennet

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// WideStates is the size of a product of branches from which they are taken in turn. Seven branches of one message
// each have 128 states and are multiplied out; eight have 256, and are not.
const WideStates = 200

// branch is one or more branches of a parallel block.
type branch struct {
	nodes []*flow.Node
	// first are the flows from the fork, and last those to the join.
	first, last []*flow.SequenceFlow
	// dependencies has an item for each action in the branch.
	dependencies []cfsm.Interaction
	// starts get a token when the branch begins. It has ended when ends hold one each or, if there are none, when
	// scope is empty. In between, turn holds a token.
	starts, ends []game.Place
	scope        game.Scope
	turn         game.Place
}

func merge(branches []*branch) *branch {
	all := &branch{}
	for _, b := range branches {
		all.nodes = append(all.nodes, b.nodes...)
		all.first = append(all.first, b.first...)
		all.last = append(all.last, b.last...)
		all.dependencies = append(all.dependencies, b.dependencies...)
		all.starts = append(all.starts, b.starts...)
		all.ends = append(all.ends, b.ends...)
	}
	return all
}

// independentGroups merges the branches that share a dependency.
func independentGroups(branches []*branch) []*branch {
	classes := collect.Partition[int]{}
	user := map[cfsm.Interaction]int{}
	for i, b := range branches {
		for _, dependency := range b.dependencies {
			if earlier, shared := user[dependency]; shared {
				classes.Union(earlier, i)
			}
			user[dependency] = i
		}
	}
	members := make([][]*branch, len(branches))
	for i, b := range branches {
		class := classes.Find(i)
		members[class] = append(members[class], b)
	}
	var groups []*branch
	for _, class := range members {
		if len(class) > 0 {
			groups = append(groups, merge(class))
		}
	}
	return groups
}

// wideGroups returns the independent groups if their product is worth avoiding, and else nil.
func wideGroups(branches []*branch, options Options) []*branch {
	// Capping the product keeps it from overflowing.
	const maxProduct = 1 << 30
	groups := independentGroups(branches)
	product, largest := 1, 1
	for _, group := range groups {
		// This is the number of states if the group's actions come in a row.
		states := 1 + len(group.dependencies)
		product = min(product*states, maxProduct)
		largest = max(largest, states)
	}
	onlyOneActs := product == largest
	if product <= cmp.Or(options.WideStates, WideStates) || onlyOneActs {
		return nil
	}
	return groups
}
