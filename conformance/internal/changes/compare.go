package changes

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Request says how to compare.
type Request struct {
	work.Settings
	Synonyms match.Synonyms
	// Objects returns the first finding of a fault that the configuration does not accept, or nil.
	Objects func(finding.Cause) *finding.Finding
	// NewFails says that the new version is already known to have an error that the old one lacks.
	NewFails bool
}

// comparison is the work on two versions.
type comparison struct {
	Request
	*alignment
	Result
	baseline
	// context gives the context of the one call that the comparison lives in.
	context func() context.Context

	// changed lists the parties that have to upgrade.
	changed   []*party
	systems   map[stage]*model.System
	judged    map[stage]Mix
	parts     map[boxVersion]*lts.Nested
	withdrawn map[*party]map[lts.Label]bool
}

// Compare compares two versions that have been verified. The report of a file that does not exist is empty.
func Compare(ctx context.Context, request Request, before, after verify.Report) (Result, error) {
	versions := [2]*version{newVersion(before), newVersion(after)}
	if versions[Old].exists() && versions[New].exists() && versions[Old].isText() != versions[New].isText() {
		return Result{}, &bpmn.Error{Cause: "machines and local types can be compared only with each other"}
	}
	request.Announce("comparing the conversations")
	if err := converse(ctx, versions); err != nil {
		return Result{}, err
	}
	a, err := align(request.Budget(ctx), versions, request.Synonyms)
	if err != nil {
		return Result{}, err
	}
	c := &comparison{
		Request: request, alignment: a, context: func() context.Context { return ctx },
		baseline: baseline{
			old: map[symptom]bool{}, lasting: map[symptom]bool{}, avoidable: map[symptom][]*party{}, proved: true,
		},
		systems: map[stage]*model.System{}, judged: map[stage]Mix{},
		parts: map[boxVersion]*lts.Nested{}, withdrawn: map[*party]map[lts.Label]bool{},
	}
	err = c.compare()
	slices.SortStableFunc(c.Changes, func(x, y Change) int { return x.Kind.rank() - y.Kind.rank() })
	c.Remarks = c.remarks
	return c.Result, err
}

func (k Kind) rank() int {
	return slices.Index([]Kind{
		VerdictChanged, PartyAdded, PartyLost, MessageAdded, MessageLost, OrderAdded, OrderLost, MarkerChanged,
		PartyChanged,
	}, k)
}

func (c *comparison) compare() error {
	if err := c.projectAnyway(); err != nil {
		return err
	}
	if err := c.listChanges(); err != nil {
		return err
	}
	if !c.versions[Old].exists() || !c.versions[New].exists() {
		return nil // nobody runs the one version beside the other
	}
	if err := c.compareFaults(); err != nil || len(c.changed) == 0 || !c.canMix() {
		return err
	}
	for _, side := range sides {
		views, err := c.viewsOf(c.all(side))
		if err == nil {
			err = c.learn(side, views...)
		}
		if err != nil {
			return err
		}
	}
	newFails := c.NewFails || c.NewFault != nil
	if !newFails {
		if err := c.enlistBoxes(); err != nil {
			return err
		}
	}
	err := c.plan(newFails)
	if err == nil {
		err = c.warnOfNewTurns()
	}
	for _, mix := range c.judged {
		if mix.Bounded {
			c.remark(rule.Warning, "The mixes of versions were checked only up to a bound on messages, tokens or "+
				"instances, as the versions themselves are.")
			break
		}
	}
	return err
}

// projectAnyway gives parts to a choreography that can get stuck, from the runs that do not.
func (c *comparison) projectAnyway() error {
	for _, v := range c.versions {
		if v.system == nil && v.runs.Len() > 0 {
			projection, err := model.Project(c.context(), c.Settings, v.report.Choreography)
			if err != nil {
				return err
			}
			v.system = projection.System
		}
	}
	return nil
}

func (c *comparison) listChanges() error {
	c.Changes = c.markerChanges()
	messages, err := c.messageChanges()
	c.Changes = append(c.Changes, messages...)
	if err != nil {
		return err
	}
	if err := c.findChanged(); err != nil {
		return err
	}
	// Which runs a bound leaves out can depend on the order in which they are searched.
	partial := c.versions[Old].partial || c.versions[New].partial
	if partial && len(c.changed) == 0 {
		return nil
	}
	if partial {
		c.remark(rule.Note, "Orders were compared only while few messages wait and few instances run.")
	}
	orders, err := c.orderChanges()
	c.Changes = append(c.Changes, orders...)
	return err
}

// compareFaults tells, where both versions are unsafe, whether the new one is so in a new way.
func (c *comparison) compareFaults() error {
	isUnsafe := func(side Side) bool { return c.versions[side].report.Safety.Found == cfsm.Unsafe }
	if c.NewFails || !isUnsafe(Old) || !isUnsafe(New) {
		return nil
	}
	if c.stuck(Old)+c.stuck(New) > 0 || !c.canMix() {
		c.compareStuckChoreographies()
	}
	if !c.canMix() {
		return nil
	}
	mix, err := c.judgeNewVersion()
	switch {
	case errors.Is(err, lts.ErrLimit):
		mix = undecided("The search stopped " + c.Advice(err))
	case err != nil:
		return err
	}
	switch {
	case mix.Works == outcome.No:
		c.NewFault = mix.Fault
	case mix.Works == outcome.Undecided && len(c.changed) > 0:
		c.Undecided = true
		c.remark(rule.Warning, "It is undecided whether the new version has a new fault. %s", mix.Fault.Message)
	}
	return nil
}

func (c *comparison) judgeNewVersion() (Mix, error) {
	before, err := c.systemOf(c.all(Old))
	if err != nil {
		return Mix{}, err
	}
	if err := c.learn(Old, before); err != nil {
		return Mix{}, err
	}
	after, err := c.systemOf(c.all(New))
	if err != nil {
		return Mix{}, err
	}
	return c.judgeView(c.all(New), after)
}

// stuck counts the places where a choreography can leave tokens for good.
func (c *comparison) stuck(side Side) int {
	if choreography := c.versions[side].report.Choreography; choreography != nil {
		return len(choreography.Stuck)
	}
	return 0
}

// compareStuckChoreographies has only one run of each to go by, which the parts do not have.
func (c *comparison) compareStuckChoreographies() {
	if c.stuck(New) == 0 && c.canMix() {
		return
	}
	var runs [2][]lts.Label
	for side, v := range c.versions {
		if choreography := v.report.Choreography; choreography != nil {
			for _, i := range choreography.StuckRun {
				runs[side] = append(runs[side], c.find(Side(side), i).label)
			}
			slices.Sort(runs[side])
		}
	}
	switch {
	case c.stuck(New) > c.stuck(Old):
		stuck := c.versions[New].report.Choreography.Stuck
		text := fmt.Sprintf("The choreography can get stuck in more places, such as %s.", meaning.Describe(stuck[0]))
		c.NewFault = c.Objects(finding.Alone(finding.New(rule.Deadlock, text, stuck...)))
	case len(c.Changes) > 0 || !slices.Equal(runs[Old], runs[New]):
		c.Undecided = true
		c.remark(rule.Warning,
			"It is undecided whether the new version gets stuck in a new way. Mend that fault first.")
	}
}

// enlistBoxes adds to those who upgrade the black boxes whose part is the same, but on which the new version relies in
// a new way, as when a pool guesses which of two messages a box will send.
func (c *comparison) enlistBoxes() error {
	for {
		mix, err := c.judge(c.all(Old).upgrading(c.changed...))
		at := slices.IndexFunc(mix.boxes, func(box *party) bool { return !slices.Contains(c.changed, box) })
		if err != nil || at < 0 {
			return err
		}
		box := mix.boxes[at]
		c.changed = append(c.changed, box)
		slices.SortFunc(c.changed, func(p, q *party) int { return p.index - q.index })
		c.addPartyChange(box, *changed("The black box %s has the same messages in the same orders, "+
			"but the new version relies on it to suit what its partners decide.", box.role))
	}
}

// Deviation tells how far a reading of the new version is from the old one: 0 if it has the same conversation, and more
// the sooner the two part.
func Deviation(request Request, before verify.Report) model.Deviation {
	return func(ctx context.Context, reading *model.System) (int, error) {
		versions := [2]*version{newVersion(before), newVersion(verify.Report{System: reading})}
		if err := converse(ctx, versions); err != nil {
			return 0, err
		}
		a, err := align(request.Budget(ctx), versions, request.Synonyms)
		if err != nil {
			return 0, err
		}
		length, err := agreement(a.budget, a.runs)
		return everywhere - length, err
	}
}
