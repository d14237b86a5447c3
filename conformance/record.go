package conformance

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/config"
	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// record is what the stages have returned for one model.
type record struct {
	file    string
	options Options
	request verify.Request
	policy  config.Policy
	// element is the collaboration or choreography, and agreedFile the file that Conform compares it with.
	element    bpmn.Element
	agreedFile string
	// participant and relation are what Conform was asked for.
	participant string
	relation    Relation
	// joined lists the model's further files.
	joined []string

	report verify.Report
	output export.Output
	repair repair.Repair
	// unchecked says that the command asks for no verdict, and withheld that it refuses to write.
	unchecked, withheld bool
}

func newRecord(options Options, files ...File) *record {
	r := &record{options: options}
	if len(files) > 0 {
		r.file = files[0].Name
	}
	// Until the input says otherwise, the channels are those of BPMN.
	r.request = options.request(r.file, cfsm.Mailbox)
	r.policy = options.config().PolicyWithoutInputs(r.file)
	return r
}

// use notes which model is meant.
func (r *record) use(selection input.Selection) {
	r.element = *selection.Element()
	for _, in := range selection.Inputs[1:] {
		r.joined = append(r.joined, in.Name)
	}
	r.request = r.options.request(r.file, selection.Channels())
}

// configure applies the configuration to the inputs.
func (r *record) configure(ctx context.Context, inputs ...*input.Parsed) error {
	policy, err := r.options.config().Policy(ctx, r.file, inputs)
	if err != nil {
		return err
	}
	r.policy = policy
	return ctx.Err()
}

// check verifies a model.
func (r *record) check(ctx context.Context, selection input.Selection) (err error) {
	r.use(selection)
	if err := r.configure(ctx, selection.Inputs...); err != nil {
		return err
	}
	r.report, err = verify.Check(ctx, r.request, r.options.configured(selection))
	return err
}

// source is what the writers get.
func (r *record) source() export.Source {
	stuck := export.StuckIfNeeded
	if r.options.ShowStuck {
		stuck = export.StuckAlways
	}
	return export.Source{
		Stuck:        stuck,
		Settings:     r.request.Settings,
		System:       r.report.System,
		Choreography: r.report.Choreography,
		Projection:   r.report.Projection,
		Safety:       r.report.Safety.Found,
		Silent:       r.report.Safety.Silent,
		Name:         cmp.Or(r.element.Name, strings.TrimSuffix(filepath.Base(r.file), filepath.Ext(r.file))),
		OutputFile:   r.options.OutputFile,
		Stage:        export.Stage(cmp.Or(r.options.Stage, GlobalStage)),
		Order:        export.Order(r.options.Order),
		OneWay:       r.options.OneWay,
		PageWidth:    r.options.PageWidth,
	}
}
