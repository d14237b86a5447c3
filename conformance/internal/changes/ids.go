package changes

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
)

// idsAreKept tells whether equal ids mean the same element. They do if one file was edited into the other, and do not
// if a tool has numbered the elements afresh. That shows in few common ids, in an id that has gone to another sort of
// node, or in a name that has moved from one id to another.
func idsAreKept(versions [2]*version) bool {
	before, after := nodesOf(versions[Old]), nodesOf(versions[New])
	namesBefore, namesAfter := soleNames(before), soleNames(after)
	common := 0
	for id, n := range before {
		successor := after[id]
		if successor == nil {
			continue
		}
		common++
		key := meaning.Key(n.Name)
		hasMoved := namesBefore[key] == id && namesAfter[key] != "" && namesAfter[key] != id
		sameSort := n.Kind.IsGateway() == successor.Kind.IsGateway() && n.Kind.IsEvent() == successor.Kind.IsEvent()
		if hasMoved || !sameSort {
			return false
		}
	}
	return common > 0 && 2*common >= min(len(before), len(after))
}

func nodesOf(v *version) map[string]*bpmn.Node {
	nodes := map[string]*bpmn.Node{}
	add := func(g *bpmn.Graph) {
		for n := range g.AllNodes {
			nodes[n.ID] = n
		}
	}
	for _, doc := range v.documents() {
		for _, process := range doc.Processes {
			add(&process.Graph)
		}
		for _, choreography := range doc.Choreographies {
			add(&choreography.Graph)
		}
	}
	return nodes
}

// soleNames gives the id for the key of each name that just one node has.
func soleNames(nodes map[string]*bpmn.Node) map[string]string {
	ids := map[string]string{"": ""}
	for id, n := range nodes {
		key := meaning.Key(n.Name)
		if _, taken := ids[key]; taken {
			id = ""
		}
		ids[key] = id
	}
	return ids
}
