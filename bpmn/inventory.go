package bpmn

import "slices"

// inventory lists the parts of a document at every depth, each with the id of the element that holds it.
type inventory struct {
	*Document
	// elements holds all that has an id of its own, which leaves out lanes and artifacts.
	elements []*Element
	byID     map[string]*Element
	graphs   []heldGraph
	// nodes has each sub-process before its content.
	nodes               []heldNode
	flows, associations []heldFlow
	node                map[string]heldNode
	flow                map[string]heldFlow
	// incoming and outgoing hold the sequence flows of each node.
	incoming, outgoing map[string][]*Flow
}

type heldGraph struct {
	*Graph
	owner string
}

type heldNode struct {
	*Node
	owner string
}

type heldFlow struct {
	*Flow
	owner     string
	isMessage bool
}

func (f heldFlow) tag() string {
	if f.isMessage {
		return "messageFlow"
	}
	return "sequenceFlow"
}

func inventoryOf(d *Document) *inventory {
	v := &inventory{
		Document: d,
		byID:     map[string]*Element{},
		node:     map[string]heldNode{},
		flow:     map[string]heldFlow{},
		incoming: map[string][]*Flow{},
		outgoing: map[string][]*Flow{},
	}
	for _, message := range d.Messages {
		v.addElement(message)
	}
	for _, p := range d.Processes {
		v.addGraph(&p.Element, &p.Graph)
	}
	for _, c := range slices.Concat(d.Collaborations, d.Choreographies) {
		v.addGraph(&c.Element, &c.Graph)
		for _, p := range c.Participants {
			v.addElement(&p.Element)
		}
		for _, f := range c.MessageFlows {
			v.addFlow(heldFlow{Flow: f, owner: c.ID, isMessage: true})
		}
	}
	return v
}

func (v *inventory) addElement(e *Element) {
	v.elements = append(v.elements, e)
	v.byID[e.ID] = e
}

func (v *inventory) addFlow(f heldFlow) {
	v.addElement(&f.Element)
	v.flows = append(v.flows, f)
	v.flow[f.ID] = f
}

func (v *inventory) addGraph(owner *Element, g *Graph) {
	v.addElement(owner)
	v.graphs = append(v.graphs, heldGraph{Graph: g, owner: owner.ID})
	for _, n := range g.Nodes {
		held := heldNode{Node: n, owner: owner.ID}
		v.nodes = append(v.nodes, held)
		v.node[n.ID] = held
		v.addGraph(&n.Element, &n.Graph)
	}
	for _, f := range g.Flows {
		v.addFlow(heldFlow{Flow: f, owner: owner.ID})
		v.incoming[f.Target] = append(v.incoming[f.Target], f)
		v.outgoing[f.Source] = append(v.outgoing[f.Source], f)
	}
	for _, a := range g.Associations {
		v.associations = append(v.associations, heldFlow{Flow: a, owner: owner.ID})
	}
}

// neighbours lists the nodes next to a node or flow: a host, then those before it, then those after it.
func (v *inventory) neighbours(id string) (ids []string) {
	if f, isFlow := v.flow[id]; isFlow {
		ids = append(ids, f.Source, f.Target)
	}
	if n, isNode := v.node[id]; isNode {
		ids = append(ids, n.Host)
	}
	for _, f := range v.incoming[id] {
		ids = append(ids, f.Source)
	}
	for _, f := range v.outgoing[id] {
		ids = append(ids, f.Target)
	}
	return slices.DeleteFunc(ids, func(id string) bool { return v.node[id].Node == nil })
}

// nearest maps each of the seekers to the closest node that is none of them, where flows lead to one.
func (v *inventory) nearest(seekers []string) map[string]string {
	seeks := map[string]bool{}
	for _, id := range seekers {
		seeks[id] = true
	}
	found := map[string]string{}
	followers := map[string][]string{}
	var queue []string
	for _, id := range seekers {
		for _, neighbour := range v.neighbours(id) {
			if seeks[neighbour] {
				followers[neighbour] = append(followers[neighbour], id)
			} else if found[id] == "" {
				found[id] = neighbour
				queue = append(queue, id)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, follower := range followers[queue[0]] {
			if found[follower] == "" {
				found[follower] = found[queue[0]]
				queue = append(queue, follower)
			}
		}
	}
	return found
}
