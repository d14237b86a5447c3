package judge

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
)

// identities has one name for all the messages, of either file, that are the same.
type identities map[*executor.Message]string

// identify takes two messages for the same if they share a flow, or their pools and a name of their own. So a reminder
// stays itself when a repair names its flow and adds another of that name.
func identify(before, after *executor.Space) identities {
	all := slices.Concat(before.Messages, after.Messages)
	names := identities{}
	for _, first := range all {
		if names[first] != "" {
			continue
		}
		for _, m := range connected(first, all, isSame) {
			names[m] = fmt.Sprintf("%s%v", first.Name, first.Flows)
		}
	}
	return names
}

func isSame(a, b *executor.Message) bool {
	sameName := !a.Unnamed && !b.Unnamed && a.Name == b.Name && a.From == b.From && a.To == b.To
	return sameName || overlap(a.Flows, b.Flows)
}

func overlap(some, others []string) bool {
	return slices.ContainsFunc(some, func(id string) bool { return slices.Contains(others, id) })
}

// connected lists the messages that a chain of related ones joins to the first.
func connected(
	first *executor.Message, all []*executor.Message, related func(a, b *executor.Message) bool,
) []*executor.Message {
	found := []*executor.Message{first}
	for i := 0; i < len(found); i++ {
		for _, m := range all {
			if !slices.Contains(found, m) && related(found[i], m) {
				found = append(found, m)
			}
		}
	}
	return found
}

// among lists the messages of a space that have a name.
func (names identities) among(space *executor.Space, name string) []*executor.Message {
	return slices.DeleteFunc(slices.Clone(space.Messages), func(m *executor.Message) bool { return names[m] != name })
}

// fusions lists the messages that were told apart and are one after the repair. Unnamed flows that share a step may
// well have been meant as one.
func (names identities) fusions(p play) (objections []string) {
	shareAStep := func(a, b *executor.Message) bool {
		return (a.Unnamed || b.Unnamed) && (overlap(a.Senders, b.Senders) || overlap(a.Receivers, b.Receivers))
	}
	for _, m := range p.before.Messages {
		if same := names.among(p.before, names[m]); same[0] == m && len(connected(m, same, shareAStep)) < len(same) {
			objections = append(objections, names[m]+" is made one with another message")
		}
	}
	return objections
}

// catchAlls lists the steps that come to take a further message of the broken model in place of their own.
func (names identities) catchAlls(p play) (objections []string) {
	takenAt := func(space *executor.Space, node string) (taken []string) {
		for _, m := range space.Messages {
			if slices.Contains(m.Receivers, node) {
				taken = append(taken, names[m])
			}
		}
		return taken
	}
	for _, m := range p.after.Messages {
		for _, node := range m.Receivers {
			own := takenAt(p.before, node)
			isOld := len(names.among(p.before, names[m])) > 0
			if isOld && !slices.Contains(own, names[m]) && overlap(own, takenAt(p.after, node)) {
				objections = append(objections, node+" is made to catch "+names[m]+" too")
			}
		}
	}
	return objections
}

func (names identities) deaths(p play) (objections []string) {
	arrives := func(m *executor.Message) bool { return m.Arrives }
	for _, m := range p.before.Messages {
		// A flow on a border that comes to repeat another is no message of its own, but it has not been deleted.
		kept := names.among(p.after, names[m])
		if m.Arrives && !slices.ContainsFunc(kept, arrives) && (len(kept) > 0 || len(m.Flows) == 0) {
			objections = append(objections, names[m]+" could arrive, and is dead")
		}
	}
	return objections
}
