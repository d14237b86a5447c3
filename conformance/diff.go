package conformance

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/changes"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// Diff compares two versions of a collaboration or choreography: what has changed for the partners, who can upgrade
// first, and in which order all can. A file with the name /dev/null and no content stands for a version that does not
// exist. The time limit is for the whole comparison.
func Diff(ctx context.Context, options Options, before, after File) *Difference {
	return guarded(ctx, []File{before, after}, func(job *memory.Job, files []File) *Difference {
		d := &differ{options: options, difference: &Difference{
			Changes: []Change{}, Findings: []Finding{}, Remarks: []Remark{}, First: []Mix{}, Order: [][]string{},
			OneAtATime: Undecided, files: [2]string{before.Name, after.Name}, options: options,
		}}
		for side, file := range []File{before, after} {
			if file.Content != nil || file.Name != "/dev/null" && file.Name != os.DevNull {
				d.versions[side] = &edition{record: newRecord(options, file), source: files[side]}
			}
		}
		d.stop(withinLimit(ctx, job, options, d.run))
		return d.difference
	})
}

// differ is the work of [Diff].
type differ struct {
	options Options
	// versions has nil for one that does not exist.
	versions   [2]*edition
	difference *Difference
}

// edition is one version on its way through the stages.
type edition struct {
	*record
	source    File
	selection input.Selection
	// isOpen says that its drawing has several readings.
	isOpen bool
}

func (d *differ) existing() []*edition {
	return slices.DeleteFunc(slices.Clone(d.versions[:]), func(e *edition) bool { return e == nil })
}

func (d *differ) run(ctx context.Context) error {
	if err := d.read(ctx); err != nil {
		return err
	}
	results := [2]**Result{&d.difference.Old, &d.difference.New}
	for side, e := range d.versions {
		if e == nil {
			d.remark(Note, "The %s version does not exist, so no party has to work with another version.",
				changes.Side(side))
			continue
		}
		err := e.verify(ctx)
		if err == nil && changes.Side(side) == changes.New {
			err = d.readAsBefore(ctx)
		}
		*results[side] = publish(e.record, err)
		d.difference.reports[side] = e.report
		if err != nil {
			return err
		}
	}
	request := d.request()
	request.NewFails = d.compareResults()
	found, err := changes.Compare(ctx, request, d.difference.reports[changes.Old], d.difference.reports[changes.New])
	d.take(found)
	if err == nil && len(found.First) == 0 {
		d.difference.OneAtATime = NotAsked
	}
	return err
}

// read parses both files, and settles what must be the same for both: the channels and the shared decisions.
func (d *differ) read(ctx context.Context) error {
	if len(d.existing()) == 0 {
		return &bpmn.Error{Cause: "neither version exists"}
	}
	channels := cfsm.FIFO
	for _, e := range d.existing() {
		if err := e.parse(ctx); err != nil {
			return err
		}
		if e.selection.Channels() == cfsm.Mailbox {
			channels = cfsm.Mailbox
		}
	}
	for _, e := range d.existing() {
		e.request = d.options.request(e.file, channels)
	}
	return d.fitSharedDecisions(ctx)
}

func (e *edition) parse(ctx context.Context) error {
	held := input.File(e.source).Hold(ctx)
	// A command that fails in a pipe leaves an empty input, which must not pass for a new file.
	if _, err := held.File().Text(); err == nil && held.Size == 0 {
		return &bpmn.Error{File: e.file, Cause: "it is empty; for a version that does not exist, name /dev/null"}
	}
	inputs, err := parse(ctx, File(held.File()))
	if err != nil {
		return err
	}
	selection, err := input.One(inputs, e.options.Select)
	if err != nil {
		return err
	}
	e.use(selection)
	e.selection = e.options.configured(selection)
	return e.configure(ctx, inputs...)
}

// fitSharedDecisions leaves a declaration out of a version that it does not fit, if it fits the other. An empty one
// takes its place, since the versions have to number their decisions alike.
func (d *differ) fitSharedDecisions(ctx context.Context) error {
	for i, decision := range d.options.sharedDecisions() {
		var misfits []*edition
		var cause error
		for _, e := range d.existing() {
			if err := e.tryDecision(ctx, decision); err != nil {
				misfits = append(misfits, e)
				cause = err
			}
		}
		if len(misfits) == len(d.existing()) {
			return cause
		}
		for _, e := range misfits {
			e.request.Shared[i] = meaning.SharedDecision{Optional: true}
			d.remark(Warning, "The shared decision %s=%s does not fit %s, and is left aside there. "+
				"Name its gateways in a way that fits both versions.",
				decision.Gateways[0], decision.Gateways[1], e.file)
		}
	}
	return nil
}

func (e *edition) tryDecision(ctx context.Context, decision meaning.SharedDecision) error {
	if e.selection.IsGlobal() {
		return nil
	}
	settings := e.request.Settings
	settings.Search.MaxStates = 1 // declarations are resolved before any state is built
	_, err := model.ReadSystem(ctx, settings, e.selection, []meaning.SharedDecision{decision})
	if _, isUnusable := errors.AsType[*bpmn.Error](err); isUnusable {
		return err
	}
	return nil
}

func (e *edition) verify(ctx context.Context) (err error) {
	if e.selection.IsGlobal() {
		e.report, err = verify.Check(ctx, e.request, e.selection)
		return err
	}
	// This ranks all readings alike, and is called only if there are several.
	notice := func(context.Context, *model.System) (int, error) {
		e.isOpen = true
		return 0, nil
	}
	e.report, err = verify.CheckNearest(ctx, e.request, e.selection, notice)
	return err
}

// readAsBefore looks for a reading of the new version that has the old conversation. The layout breaks ties between
// readings, and moving a flow must not count as a change. A reading that goes against the drawing is not taken.
func (d *differ) readAsBefore(ctx context.Context) error {
	before, after := d.versions[changes.Old], d.versions[changes.New]
	if before == nil || !after.isOpen || before.report.Choreography == nil && before.report.System.Pools == nil {
		return nil
	}
	deviation := changes.Deviation(d.request(), before.report)
	isAsBefore := func(report verify.Report) bool {
		distance, err := deviation(ctx, report.System)
		return err == nil && distance == 0
	}
	if isAsBefore(after.report) {
		return nil
	}
	other, err := verify.CheckNearest(ctx, after.request, after.selection, deviation)
	if err == nil && other.Safety.Found == after.report.Safety.Found && doubts(other) <= doubts(after.report) &&
		isAsBefore(other) {
		after.report = other
		d.remark(Note, "The new drawing leaves the order of some messages open. It is read as the old one is.")
	}
	return ctx.Err()
}

func doubts(report verify.Report) (count int) {
	for _, remark := range report.System.Remarks {
		if remark.Rule == meaning.DoubtfulAssumption {
			count++
		}
	}
	return count
}

func (d *differ) request() changes.Request {
	latest := cmp.Or(d.versions[changes.New], d.versions[changes.Old])
	return changes.Request{Settings: latest.request.Settings, Synonyms: d.options.config().Names, Objects: d.objects}
}

// objects returns the first finding of a cause that fails a mix under the policies of both versions.
func (d *differ) objects(cause finding.Cause) *finding.Finding {
	var first *finding.Finding
	for _, e := range d.existing() {
		open, _ := outcome.Rate([]finding.Cause{cause}, e.policy)
		// A loop without a way out may be meant in a model, but not in a mix of two that have none.
		at := slices.IndexFunc(open, func(f outcome.Rated) bool {
			return f.Severity == rule.Error ||
				f.Severity == rule.Warning && (d.options.Strict || f.Rule == rule.CannotFinish)
		})
		if at < 0 {
			return nil
		}
		first = &open[at].Finding
	}
	return first
}
