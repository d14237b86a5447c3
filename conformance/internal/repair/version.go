package repair

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// version is the original model, or another version after one more edit.
type version struct {
	draft  *draft.Draft
	parent *version
	edit   *remedy.Edit
	// target is the parent's defect that the edit was proposed for.
	target defect

	assessment
}

// assessment is what the check of a version has shown.
type assessment struct {
	isExamined bool
	// system is given up when it is no longer needed, since it holds all states of the search for errors.
	system    *model.System
	situation *remedy.Situation
	orders    meaning.Orders
	verdict   cfsm.Verdict
	// states counts those of the machines and of the search for errors.
	states  int
	defects []defect
	// passes says that the check gives exit code 0. There may still be defects that are mere warnings.
	passes bool
	// dead lists the messages that are known never to be exchanged.
	dead     []cfsm.Interaction
	warnings int
	// accepted lists the faults that only the configuration lets pass.
	accepted []Mark
	// withReceipts keeps the runs of a reference, once they have been needed, unless it is too wide for that.
	withReceipts *cfsm.Conversation
	isTooWide    bool
}

// defect is a finding that a repair should remove.
type defect struct {
	finding.Finding
	mark Mark
	// witness is equal for defects that the same steps lead to, apart from steps that edits have added.
	witness string
}

func (v *version) has(mark Mark) bool {
	return slices.ContainsFunc(v.defects, func(d defect) bool { return d.mark == mark })
}

func (v *version) count(name rule.Name) (count int) {
	for _, d := range v.defects {
		if d.Rule == name {
			count++
		}
	}
	return count
}

// line lists the versions from the original to this one.
func (v *version) line() (versions []*version) {
	for ; v != nil; v = v.parent {
		versions = append(versions, v)
	}
	slices.Reverse(versions)
	return versions
}

func (v *version) editCount() (count int) {
	for ; v.parent != nil; v = v.parent {
		count++
	}
	return count
}

// pools lists those that the version's own edit changes. For one that only connects a message flow, that is the pool
// of the end that was loose or, if that is no step, of the other.
func (v *version) pools() []cfsm.Role {
	if len(v.draft.Pools) > 0 {
		return v.draft.Pools
	}
	before, after := v.parent.draft.Flow(v.draft.Touched[0]), v.draft.Flow(v.draft.Touched[0])
	ends := []*draft.Step{after.To, after.From}
	if before != nil && before.From == nil && before.To != nil {
		slices.Reverse(ends)
	}
	if end := cmp.Or(ends...); end != nil {
		return []cfsm.Role{end.Role}
	}
	return []cfsm.Role{}
}

// cost orders repairs, by one number after the other.
type cost struct {
	failing, defects              int
	edits, pools, newMessages     int
	unproved, deadMessages, doubt int
}

// patch is the doubt about one more receipt. It can make up for a wrong turn that another edit has taken, so an edit
// that lets the message decide is the likelier one.
const patch = 2

// touchesPerDoubt makes the smaller of two edits the likelier. A new step with its flows is about four elements.
const touchesPerDoubt = 4

func (v *version) cost() cost {
	c := cost{defects: len(v.defects), deadMessages: len(v.dead), doubt: v.warnings}
	if !v.passes {
		c.failing = 1
	}
	if v.verdict == cfsm.Bounded {
		c.unproved = 1
	}
	for _, edited := range v.line()[1:] {
		c.edits++
		c.doubt += edited.edit.Oddness + len(edited.draft.Touched)/touchesPerDoubt
		if len(edited.draft.Pools) > 1 {
			c.pools++
		}
		if edited.edit.Kind == remedy.Take {
			c.doubt += patch
		}
		if edited.edit.Kind == remedy.Tell {
			c.newMessages++
		}
	}
	return c
}

func (c cost) compare(other cost) int { return slices.Compare(c.numbers(), other.numbers()) }

func (c cost) numbers() []int {
	return []int{c.failing, c.defects, c.edits, c.pools, c.newMessages, c.unproved, c.deadMessages, c.doubt}
}
