package conformance

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance/internal/changes"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// Difference is the outcome of [Diff]. It can be written as JSON.
type Difference struct {
	// Old and New are the versions' own results. One that does not exist, or was not reached, is nil.
	Old     *Result  `json:"old"`
	New     *Result  `json:"new"`
	Changes []Change `json:"changes"`
	// Findings lists the errors and warnings that only the new version has, and whatever stopped the comparison.
	Findings []Finding `json:"findings"`
	Remarks  []Remark  `json:"remarks"`
	// First has, for each party that has to upgrade, the mix in which only that party has.
	First []Mix `json:"first"`
	// OneAtATime tells whether the parties can upgrade singly. It is NotAsked if none has to.
	OneAtATime Answer `json:"oneAtATime,omitzero"`
	// Order lists who upgrades at each step. It is empty if no way to the new version is known to work.
	Order [][]string `json:"order"`
	// AnyOrder says that every mix has been checked, and works.
	AnyOrder bool `json:"anyOrder"`
	// Later is a mix that is not known to work, although every party can go first.
	Later *Mix `json:"later,omitempty"`

	options   Options
	undecided bool
	// files, reports and changes are what the picture is made from.
	files   [2]string
	reports [2]verify.Report
	changes []changes.Change
}

// Change is one thing that a partner can notice.
type Change struct {
	// Kind is verdict-changed, party-added, party-lost, party-changed, message-added, message-lost, order-added,
	// order-lost or marker-changed. Later releases may add kinds.
	Kind string `json:"kind"`
	Text string `json:"text"`
	// Participant, or From, To and Message, say what it is about, by the names of the new version if that has them.
	Participant string `json:"participant,omitempty"`
	From        string `json:"from,omitempty"`
	To          string `json:"to,omitempty"`
	Message     string `json:"message,omitempty"`
	// OldElements and NewElements list the ids of the elements concerned.
	OldElements []string `json:"oldElements"`
	NewElements []string `json:"newElements"`
	// Trace, unless empty, is a run that shows it in the Version, which is "old" or "new".
	Trace   []Step `json:"trace"`
	Version string `json:"version,omitempty"`
}

// Remark is something that a comparison rests on, or does not cover.
type Remark struct {
	Severity Severity `json:"severity"`
	Text     string   `json:"text"`
}

// Mix is the model in which some parties have upgraded, and the others have not.
type Mix struct {
	Upgraded []string `json:"upgraded"`
	Works    Answer   `json:"works"`
	// Bounded says that a Yes holds only up to a bound.
	Bounded bool `json:"bounded,omitempty"`
	// Fault says why the mix does not work, or why that is undecided.
	Fault *Finding `json:"fault,omitempty"`
}

// ExitCode sums the difference up for a pipeline. It passes if every party can go first, and the new version has no
// error of its own. A failure that is certain counts even if a limit has left other questions open.
func (d *Difference) ExitCode() int {
	has := func(name Rule) bool {
		return slices.ContainsFunc(d.Findings, func(f Finding) bool { return f.Rule == name })
	}
	switch {
	case has(Rule(rule.InternalError)):
		return ExitBug
	case has(Rule(rule.InvalidInput)):
		return ExitUnusable
	case slices.ContainsFunc(d.Findings, isError), len(d.whoGoesFirst(No)) > 0:
		return ExitErrors
	case d.undecided, len(d.whoGoesFirst(Undecided)) > 0:
		return ExitUndecided
	case d.options.Strict && d.warns():
		return ExitErrors
	}
	return ExitPassed
}

func (d *Difference) warns() bool {
	isWarning := func(r Remark) bool { return r.Severity == Warning }
	return len(d.Findings) > 0 || d.Later != nil || slices.ContainsFunc(d.Remarks, isWarning)
}

func (d *Difference) whoGoesFirst(answer Answer) (parties []string) {
	for _, mix := range d.First {
		if mix.Works == answer {
			parties = append(parties, mix.Upgraded...)
		}
	}
	return parties
}

// Summary says the outcome in plain sentences, which agree with the exit code.
func (d *Difference) Summary() string {
	code, blocked := d.ExitCode(), d.whoGoesFirst(No)
	switch {
	case code == ExitBug:
		return "The comparison has met a bug in bpmnchor."
	case code == ExitUnusable:
		return "The input could not be used."
	case code == ExitUndecided:
		return "It is undecided whether every party can go first."
	case slices.ContainsFunc(d.Findings, isError):
		return "The new version has an error that the old one does not have."
	case len(blocked) > phrase.LongestList:
		return strings.TrimSpace(fmt.Sprintf("%d parties cannot go first. %s", len(blocked), d.plan()))
	case len(blocked) > 0:
		return strings.TrimSpace(listed(blocked) + " cannot go first. " + d.plan())
	case code == ExitErrors:
		return "Warnings count as errors, and there are some. Apart from those: " + d.passing()
	}
	return d.passing()
}

func (d *Difference) passing() string {
	switch {
	case d.Old == nil:
		return "The model is new."
	case d.New == nil:
		return "The model is deleted."
	case len(d.First) == 0 && len(d.Changes) == 0:
		return "Nothing has changed for the partners."
	case len(d.First) == 0:
		return "No party has to upgrade."
	case len(d.First) == 1:
		return "Every party can go first: only " + d.First[0].Upgraded[0] + " has to upgrade."
	case d.AnyOrder:
		return "Every party can go first, and any order works."
	case d.Later != nil:
		return "Every party can go first, but not every later mix is known to work. " + d.plan()
	}
	return "Every party can go first. " + d.plan()
}

func (d *Difference) plan() string {
	if len(d.First) == 1 {
		return "" // one party has no order
	}
	var steps []string
	for _, group := range d.Order {
		if step := listed(group); len(group) > 1 {
			steps = append(steps, step+" together")
		} else {
			steps = append(steps, step)
		}
	}
	var text string
	switch d.OneAtATime {
	case No:
		text = "There is no order in which the parties can upgrade one at a time. "
	case Undecided:
		text = "It is undecided whether the parties can upgrade one at a time. "
	default:
	}
	if len(steps) > 0 {
		text += "Upgrade " + strings.Join(steps, ", then ") + "."
	}
	return strings.TrimSpace(text)
}

func listed(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// Picture draws both versions with the changes marked, as SVG or PNG. It has a time limit of its own. Characters that
// no font has are returned too, since a PNG shows boxes for them.
func (d *Difference) Picture(ctx context.Context, format Format) (data []byte, missing []rune, err error) {
	if format != SVG && format != PNG {
		return nil, nil, fmt.Errorf("the changes cannot be drawn as %s", format)
	}
	ctx, cancel := context.WithTimeout(ctx, d.options.timeout())
	defer cancel()
	err = finding.Guard(func() error {
		sheet, err := changes.Sheet(ctx, d.Summary(), d.files, d.reports, d.changes)
		switch {
		case err != nil:
		case format == PNG:
			data, missing, err = sheet.PNG(ctx)
		default:
			data, err = sheet.SVG(ctx)
		}
		return err
	})
	return data, missing, err
}
