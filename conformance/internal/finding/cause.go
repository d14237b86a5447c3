package finding

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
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
	// FollowsFrom lists the tests for an earlier cause that explains this one, the most telling first.
	FollowsFrom []Test
	// Brief, unless empty, replaces the first message if an earlier cause gives the explanation.
	Brief string
}

// Topic identifies an explanation, such as one timer that comes too early for several messages.
type Topic string

// Test tells whether an earlier cause explains a later one.
type Test func(earlier *Cause) bool

// Alone makes a cause of a finding that follows from nothing.
func Alone(f Finding) Cause { return Cause{Findings: []Finding{f}} }

// Under makes a cause of a finding that may follow from an earlier one.
func Under(f Finding, tests ...Test) Cause { return Cause{Findings: []Finding{f}, FollowsFrom: tests} }

// Severing tests for a drawing slip that cuts off one of the elements.
func Severing(elements []string) Test {
	return func(earlier *Cause) bool {
		return slices.ContainsFunc(elements, func(id string) bool { return slices.Contains(earlier.Severs, id) })
	}
}

// On tests for a cause with the given topic.
func On(topic Topic) Test {
	return func(earlier *Cause) bool { return topic != "" && earlier.Topic == topic }
}

// Involving tests for a safety error that is about the role.
func Involving(role cfsm.Role) Test {
	return func(earlier *Cause) bool { return slices.Contains(earlier.Roles, role) }
}

// Group moves each cause under the first earlier one that explains it, and drops what is said twice under one cause.
func Group(causes []Cause) []*Cause {
	var groups []*Cause
	for _, cause := range causes {
		findings := cause.Findings
		group := explaining(groups, cause.FollowsFrom)
		if group == nil {
			group = &Cause{Severs: cause.Severs, Topic: cause.Topic}
			groups = append(groups, group)
		} else if cause.Brief != "" {
			findings = slices.Clone(findings)
			findings[0].Message = cause.Brief
		}
		// A safety error passes its explanation on, so that the next one with that explanation joins the group too.
		if len(cause.Roles) > 0 {
			group.Roles = append(group.Roles, cause.Roles...)
			group.Topic = cause.Topic
		}
		for _, f := range findings {
			group.addOnce(f)
		}
	}
	return groups
}

func explaining(groups []*Cause, tests []Test) *Cause {
	for _, test := range tests {
		if at := slices.IndexFunc(groups, test); at >= 0 {
			return groups[at]
		}
	}
	return nil
}

func (c *Cause) addOnce(f Finding) {
	same := func(other Finding) bool { return other.Rule == f.Rule && other.Message == f.Message }
	if !slices.ContainsFunc(c.Findings, same) {
		c.Findings = append(c.Findings, f)
	}
}
