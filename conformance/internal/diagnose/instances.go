package diagnose

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// ordinals go as far as a reader counts in words.
var ordinals = []string{"first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"}

// InstanceName begins a sentence about an instance: "The second Supplier". Number 0 is the role's only one.
func InstanceName(role cfsm.Role, number int) string { return withArticle("The", role, number) }

// instanceWords is [InstanceName] within a sentence.
func instanceWords(role cfsm.Role, number int) string { return withArticle("the", role, number) }

// stuckInstance begins a finding, whose reader has not met the instance yet: "A second Supplier".
func stuckInstance(fault cfsm.Fault) string {
	if fault.Instance == 2 || fault.Instance == 3 {
		return withArticle("A", fault.Machine.Role, fault.Instance)
	}
	return InstanceName(fault.Machine.Role, fault.Instance)
}

func withArticle(article string, role cfsm.Role, number int) string {
	switch {
	case number == 0:
		return string(role)
	case number > len(ordinals):
		return fmt.Sprintf("%s no. %d", role, number)
	}
	return fmt.Sprintf("%s %s %s", article, ordinals[number-1], role)
}
