package collab

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Declaration says that two exclusive gateways always choose alike. It has the fields of the public SharedDecision.
type Declaration struct {
	Gateways [2]string
	Optional bool
}

// SharedDecision is one side of a declaration: the question that both gateways answer, and the other's pool.
type SharedDecision struct {
	Question cfsm.Label
	Peer     *Pool
}

// SharedDecisions has an entry for each gateway that is part of one.
type SharedDecisions map[*flow.Node]SharedDecision

// ShareDecisions finds the gateways of the declarations. One that does not fit the model gives a [bpmn.Error].
func ShareDecisions(c *Collaboration, declarations []Declaration) (SharedDecisions, error) {
	shared := SharedDecisions{}
	for i, d := range declarations {
		first := gatewaysCalled(c.Pools, d.Gateways[0])
		second := gatewaysCalled(c.Pools, d.Gateways[1])
		if d.Optional && len(first)+len(second) == 0 {
			continue
		}
		// "Approved?=Approved?" means the two gateways of that name.
		if len(first) == 2 && slices.Equal(first, second) {
			first = first[:1]
			second = second[1:]
		}
		for side, found := range [][]*flow.Node{first, second} {
			if len(found) != 1 {
				return nil, &bpmn.Error{File: c.SourceMap.Origin.File, Cause: fmt.Sprintf(
					"%d exclusive gateways with several branches answer to %q, which a shared decision names; "+
						"give the id of one", len(found), d.Gateways[side])}
			}
		}
		x, y := first[0], second[0]
		if err := checkShareable(c, x, y, shared); err != nil {
			return nil, &bpmn.Error{File: x.Origin.File, Line: x.Line, Cause: fmt.Sprintf(
				"%s and %s cannot be one decision: %v", names.Describe(x.Origin), names.Describe(y.Origin), err)}
		}
		question := cfsm.Label(fmt.Sprint("decision ", i+1))
		shared[x] = SharedDecision{Question: question, Peer: c.PoolOf(y)}
		shared[y] = SharedDecision{Question: question, Peer: c.PoolOf(x)}
		c.SourceMap.Log.Add(diag.Assumption, x.Origin, "As declared, %s in %s and %s in %s always choose alike.",
			names.Describe(x.Origin), c.PoolOf(x).Role, names.Describe(y.Origin), c.PoolOf(y).Role).AlsoAt(y.Origin)
	}
	return shared, nil
}

// gatewaysCalled finds the decision with an id, or else those with a name, which may be written "Pool/Name".
func gatewaysCalled(pools []*Pool, name string) []*flow.Node {
	var found []*flow.Node
	for _, p := range pools {
		for n := range p.Nodes {
			switch {
			case n.Kind != bpmn.Exclusive || len(n.Out) < 2:
			case n.ID == name:
				return []*flow.Node{n}
			case n.Name == "":
			case names.Same(n.Name, name), names.Same(string(p.Role)+"/"+n.Name, name):
				found = append(found, n)
			}
		}
	}
	return found
}

func checkShareable(c *Collaboration, x, y *flow.Node, shared SharedDecisions) error {
	for _, n := range []*flow.Node{x, y} {
		if _, taken := shared[n]; taken {
			return fmt.Errorf("%s is part of another shared decision", names.Describe(n.Origin))
		}
	}
	if c.PoolOf(x) == c.PoolOf(y) {
		return fmt.Errorf("both are in the pool %s", c.PoolOf(x).Role)
	}
	ours, theirs := answerKeys(x), answerKeys(y)
	repeats := len(slices.Compact(slices.Clone(ours))) < len(ours)
	if repeats || !slices.Equal(ours, theirs) {
		return fmt.Errorf("their branches need the same labels, each once, but have [%s] and [%s]",
			strings.Join(ours, ", "), strings.Join(theirs, ", "))
	}
	return nil
}

func answerKeys(gateway *flow.Node) []string {
	var keys []string
	for _, branch := range gateway.Out {
		keys = append(keys, names.Key(branch.Answer()))
	}
	slices.Sort(keys)
	return keys
}
