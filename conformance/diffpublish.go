package conformance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/changes"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// take publishes what the comparison has found.
func (d *differ) take(found changes.Result) {
	public := d.difference
	for _, change := range found.Changes {
		d.addChange(change)
	}
	for _, remark := range found.Remarks {
		d.remark(Severity(remark.Severity), "%s", remark.Text)
	}
	if found.NewFault != nil {
		public.Findings = append(public.Findings, d.publicFault(*found.NewFault, rule.Error))
	}
	for _, mix := range found.First {
		public.First = append(public.First, d.publicMix(mix))
	}
	for _, group := range found.Order {
		public.Order = append(public.Order, roleNames(group))
	}
	if found.Later != nil {
		public.Later = new(d.publicMix(*found.Later))
	}
	public.undecided = found.Undecided
	public.OneAtATime = Answer(cmp.Or(found.OneAtATime, outcome.Undecided))
	public.AnyOrder = found.AnyOrder
}

func (d *differ) addChange(c changes.Change) {
	change := Change{
		Kind: string(c.Kind), Text: c.Text, Participant: string(c.Party),
		From: string(c.Message.From), To: string(c.Message.To), Message: string(c.Message.Label),
		OldElements: append([]string{}, finding.New("", "", c.At[changes.Old]...).Elements...),
		NewElements: append([]string{}, finding.New("", "", c.At[changes.New]...).Elements...),
		Trace:       []Step{},
	}
	for _, step := range c.Run {
		change.Trace = append(change.Trace, publicStep(step))
		change.Version = c.In.String()
	}
	d.difference.Changes = append(d.difference.Changes, change)
	d.difference.changes = append(d.difference.changes, c)
}

func (d *differ) remark(severity Severity, format string, args ...any) {
	d.difference.Remarks = append(d.difference.Remarks, Remark{Severity: severity, Text: fmt.Sprintf(format, args...)})
}

func (d *differ) publicMix(mix changes.Mix) Mix {
	public := Mix{Upgraded: roleNames(mix.Upgraded), Works: Answer(mix.Works), Bounded: mix.Bounded}
	if mix.Works == outcome.No {
		public.Fault = new(d.publicFault(*mix.Fault, rule.Error))
	} else if mix.Fault != nil {
		public.Fault = new(d.publicFault(*mix.Fault, rule.Warning))
	}
	return public
}

func (d *differ) publicFault(f finding.Finding, severity rule.Severity) Finding {
	return publicFinding(outcome.Rated{Finding: f, Severity: severity}, d.difference.files[changes.New])
}

// stop records the error that has ended the work, if there is one.
func (d *differ) stop(err error) {
	if err == nil {
		return
	}
	f := finding.OfError(err, d.options.request("", cfsm.Mailbox).Settings)
	severity := rule.Error
	if f.Rule == rule.BoundReached {
		severity = rule.Warning
		d.difference.undecided = true
	}
	d.difference.Findings = append(d.difference.Findings, d.publicFault(f, severity))
}

func roleNames(roles []cfsm.Role) (names []string) {
	for _, role := range roles {
		names = append(names, string(role))
	}
	return names
}

// compareResults lists the findings that only the new version has, and tells whether one of them is an error.
func (d *differ) compareResults() (fails bool) {
	before, after := d.difference.Old, d.difference.New
	if after == nil {
		return false
	}
	if before != nil {
		d.compareVerdicts(before, after)
	}
	before = cmp.Or(before, &Result{})
	counts := map[Rule]int{}
	said := map[string]int{}
	for _, f := range before.Findings {
		counts[f.Rule]--
		said[f.Message]++
	}
	for _, f := range after.Findings {
		counts[f.Rule]++
	}
	causeListed := false
	for _, f := range after.Findings {
		// The faults of two unsafe versions are compared by their runs, and not by their number.
		isFault := slices.Contains([]rule.Name{rule.Deadlock, rule.OrphanMessage, rule.UnspecifiedReception},
			rule.Name(f.Rule))
		said[f.Message]--
		isMore := counts[f.Rule] > 0 && said[f.Message] < 0
		isNew := isMore && f.Severity != Note && (!isFault || before.Verdict != Unsafe)
		causeListed = causeListed && f.Consequence
		if isNew {
			f.Consequence = causeListed
			causeListed = true
			d.difference.Findings = append(d.difference.Findings, f)
			fails = fails || f.Severity == Error
		}
	}
	return fails
}

func (d *differ) compareVerdicts(before, after *Result) {
	verdict := func(r *Result) string {
		if r.Realisable == No && r.Verdict != Unsafe {
			return "not realisable"
		}
		return string(r.Verdict)
	}
	if verdict(before) != verdict(after) {
		text := fmt.Sprintf("The old version is %s, and the new one is %s.", verdict(before), verdict(after))
		if at := slices.IndexFunc(before.Findings, isError); at >= 0 && !slices.ContainsFunc(after.Findings, isError) {
			headline, _ := before.Findings[at].Headline()
			text += " This is mended: " + headline
		}
		d.addChange(changes.Change{Kind: changes.VerdictChanged, Text: text})
	}
	if at := slices.IndexFunc(after.Findings, isError); at >= 0 && slices.ContainsFunc(before.Findings, isError) {
		headline, _ := after.Findings[at].Headline()
		d.remark(Warning, "Both versions fail the check. The new one's first error: %s", headline)
	}
}

func isError(f Finding) bool { return f.Severity == Error }
