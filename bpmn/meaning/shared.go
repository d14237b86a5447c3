package meaning

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// SharedDecision declares that two exclusive gateways in different pools always choose alike. Each is given by its
// id, its name, or its pool's name and its own with a slash between. Branches are matched by their labels.
type SharedDecision struct {
	Gateways [2]string
	// Optional says that the declaration may be meant for another model, and is left aside if this has neither gateway.
	Optional bool
}

// accord is one side of a shared decision.
type accord struct {
	question cfsm.Label
	peer     *pool
}

func (c *collaboration) share(decisions []SharedDecision) (map[*node]accord, error) {
	accords := map[*node]accord{}
	for i, d := range decisions {
		first, second := c.gateways(d.Gateways[0]), c.gateways(d.Gateways[1])
		if d.Optional && len(first)+len(second) == 0 {
			continue
		}
		if len(first) == 2 && slices.Equal(first, second) {
			first, second = first[:1], second[1:]
		}
		for side, found := range [][]*node{first, second} {
			if len(found) != 1 {
				return nil, &bpmn.Error{File: c.Origin.File, Cause: fmt.Sprintf(
					"%d exclusive gateways with several branches answer to %q, which a shared decision names; give the id of one", len(found), d.Gateways[side])}
			}
		}
		x, y := first[0], second[0]
		if err := c.canShare(x, y, accords); err != nil {
			return nil, &bpmn.Error{File: x.origin.File, Line: x.Line, Cause: fmt.Sprintf("%s and %s cannot be one decision: %v", Describe(x.origin), Describe(y.origin), err)}
		}
		question := cfsm.Label(fmt.Sprint("decision ", i+1))
		accords[x], accords[y] = accord{question, c.owners[y.chart]}, accord{question, c.owners[x.chart]}
		remark := c.remark(Assumption, x.origin, "As declared, %s in %s and %s in %s always choose alike.",
			Describe(x.origin), c.owners[x.chart].Role, Describe(y.origin), c.owners[y.chart].Role)
		remark.At = append(remark.At, y.origin)
	}
	return accords, nil
}

func (c *collaboration) gateways(name string) (found []*node) {
	for _, p := range c.pools {
		for _, chart := range p.charts {
			for _, n := range chart.all {
				if n.Kind != bpmn.Exclusive || len(n.out) < 2 {
					continue
				}
				if n.ID == name {
					return []*node{n}
				}
				if n.Name != "" && (Key(n.Name) == Key(name) || Key(string(p.Role)+"/"+n.Name) == Key(name)) {
					found = append(found, n)
				}
			}
		}
	}
	return found
}

func (c *collaboration) canShare(x, y *node, accords map[*node]accord) error {
	var labels [2][]string
	for side, n := range []*node{x, y} {
		if _, taken := accords[n]; taken {
			return fmt.Errorf("%s is part of another shared decision", Describe(n.origin))
		}
		for _, l := range n.out {
			labels[side] = append(labels[side], Key(l.answer()))
		}
		slices.Sort(labels[side])
	}
	switch {
	case c.owners[x.chart] == c.owners[y.chart]:
		return fmt.Errorf("both are in the pool %s", c.owners[x.chart].Role)
	case !slices.Equal(labels[0], labels[1]) || len(slices.Compact(slices.Clone(labels[0]))) < len(labels[0]):
		return fmt.Errorf("their branches need the same labels, each once, but have [%s] and [%s]", strings.Join(labels[0], ", "), strings.Join(labels[1], ", "))
	}
	return nil
}
