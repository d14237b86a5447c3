package finding

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Cause is a finding, followed by its consequences. A stage returns causes without knowing what other stages have
// found; it says instead what each could follow from, and [Group] puts them together.
type Cause struct {
	Findings []Finding
	// Severs lists the ids of the nodes that a drawing slip cuts off.
	Severs []string
	// Roles lists the parties that a safety error is about. It is empty for any other cause.
	Roles []cfsm.Role
	// Topic is equal for causes that have the same explanation.
	Topic Topic
	// Alike, unless empty, names two gateways that might be declared a shared decision.
	Alike [2]string
	// IsCondition says that a condition of session compatibility is broken.
	IsCondition bool
	// FollowsFrom lists the tests for an earlier cause that explains this one, the most telling first.
	FollowsFrom []Test
	// Brief, unless empty, replaces the first message if an earlier cause gives the explanation.
	Brief string
}

// Topic identifies an explanation, such as one timer that comes too early for several messages.
type Topic string

// Test tells whether an earlier cause explains a later one.
type Test struct {
	severed []string
	holds   func(earlier *Cause) bool
	// topical says that only causes with a topic or roles can pass.
	topical bool
}

// When tests for a cause with a property. It tries the causes in turn, so it is for findings that are few.
func When(holds func(earlier *Cause) bool) Test { return Test{holds: holds} }

// Alone makes a cause of a finding that follows from nothing.
func Alone(f Finding) Cause { return Cause{Findings: []Finding{f}} }

// Under makes a cause of a finding that may follow from an earlier one.
func Under(f Finding, tests ...Test) Cause { return Cause{Findings: []Finding{f}, FollowsFrom: tests} }

// Severing tests for a drawing slip that cuts off one of the elements.
func Severing(elements []string) Test { return Test{severed: elements} }

// WhenTopical tests for a cause that has a topic or roles, and a property.
func WhenTopical(holds func(earlier *Cause) bool) Test { return Test{holds: holds, topical: true} }

// On tests for a cause with the given topic.
func On(topic Topic) Test {
	return WhenTopical(func(earlier *Cause) bool { return topic != "" && earlier.Topic == topic })
}

// Involving tests for a safety error that is about the role.
func Involving(role cfsm.Role) Test {
	return WhenTopical(func(earlier *Cause) bool { return earlier.Involves(role) })
}

// Involves tells whether the cause is a safety error that is about the role.
func (c *Cause) Involves(role cfsm.Role) bool { return slices.Contains(c.Roles, role) }

// Group moves each cause under the first earlier one that explains it, and drops what is said twice under one cause.
func Group(causes []Cause) []*Cause {
	g := &grouping{severedBy: map[string]int{}, said: map[saying]bool{}}
	for _, cause := range causes {
		findings := cause.Findings
		at := g.explaining(cause.FollowsFrom)
		if at < 0 {
			at = g.open(cause)
		} else if cause.Brief != "" {
			findings = slices.Clone(findings)
			findings[0].Message = cause.Brief
		}
		group := g.groups[at]
		// A safety error passes its explanation on, so that the next one with that explanation joins the group too.
		if len(cause.Roles) > 0 {
			group.Roles = append(group.Roles, cause.Roles...)
			group.Topic = cause.Topic
		}
		if place, known := slices.BinarySearch(g.topical, at); !known && (group.Topic != "" || len(group.Roles) > 0) {
			g.topical = slices.Insert(g.topical, place, at)
		}
		for _, f := range findings {
			g.addOnce(at, f)
		}
	}
	return g.groups
}

// grouping holds the groups so far, with indices into them, since a damaged file can have one for each element.
type grouping struct {
	groups []*Cause
	// severedBy holds the first group that cuts off each element, and topical those with a topic or roles, in order.
	severedBy map[string]int
	topical   []int
	said      map[saying]bool
}

type saying struct {
	group   int
	rule    rule.Name
	message string
}

func (g *grouping) open(cause Cause) int {
	at := len(g.groups)
	g.groups = append(g.groups, &Cause{Severs: cause.Severs, Topic: cause.Topic})
	for _, id := range cause.Severs {
		if _, known := g.severedBy[id]; !known {
			g.severedBy[id] = at
		}
	}
	return at
}

// explaining finds the first group that passes the first test that any passes, or gives -1.
func (g *grouping) explaining(tests []Test) int {
	for _, test := range tests {
		var passing []int
		for _, id := range test.severed {
			if at, known := g.severedBy[id]; known {
				passing = append(passing, at)
			}
		}
		if len(passing) > 0 {
			return slices.Min(passing)
		}
		if test.holds == nil {
			continue
		}
		if at := g.first(test); at >= 0 {
			return at
		}
	}
	return -1
}

// maxTried keeps grouping linear. A report lists no more findings of a rule, and a finding that meets no cause is
// still reported.
const maxTried = 1000

func (g *grouping) first(test Test) int {
	if !test.topical {
		return slices.IndexFunc(g.groups[:min(len(g.groups), maxTried)], test.holds)
	}
	for _, at := range g.topical[:min(len(g.topical), maxTried)] {
		if test.holds(g.groups[at]) {
			return at
		}
	}
	return -1
}

func (g *grouping) addOnce(at int, f Finding) {
	if s := (saying{group: at, rule: f.Rule, message: f.Message}); !g.said[s] {
		g.said[s] = true
		g.groups[at].Findings = append(g.groups[at].Findings, f)
	}
}
