package conformance

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/config"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// The limits that apply where Options and Config set none.
const (
	DefaultMaxStates = 2_000_000
	DefaultTimeout   = 50 * time.Second
)

// Options steer every function of the package. The zero value is ready to use; what is set overrides Config.
type Options struct {
	// Channels defaults to mailboxes for BPMN, and to FIFO for machines and session types.
	Channels cfsm.Channels
	// Bound is the most messages that a search lets wait on one channel. With 0 it tries bounds up to 16.
	Bound int
	// MaxStates limits each search, and Timeout the work on each model.
	MaxStates int
	Timeout   time.Duration
	// Select picks a collaboration or choreography by id or name, where a file has several.
	Select string
	// Strict counts warnings as errors, and lets Convert write only for session-compatible systems.
	Strict bool
	// Shared lists pairs of exclusive gateways, by id or name, that always choose alike.
	Shared [][2]string
	// LeastK also searches for the least k for which the machines are k-multiparty compatible.
	LeastK bool
	// Unreduced turns the reductions of the search off. It is the baseline for tests and benchmarks.
	Unreduced bool

	// Suggest lets Check search for a repair of each collaboration that has a fault.
	Suggest bool
	// Only, unless empty, lists the kinds of edit that a repair may have.
	Only []EditKind

	// Relation is what Conform asks for.
	Relation Relation
	// Participant restricts Conform, Project and the edits of a repair to one party.
	Participant string

	// Stage is what the format DOT shows.
	Stage Stage
	// Order is the order in which Convert shows the messages of a system.
	Order Order
	// ShowStuck adds to the diagram of an unsafe system the runs that do not complete, each with an end that says who
	// waits for what. Without it they are drawn only if no complete run has a message.
	ShowStuck bool
	// OneWay keeps a request and its direct reply in two tasks.
	OneWay bool
	// PageWidth, unless 0, wraps a wider choreography, in pixels.
	PageWidth int
	// OutputFile is the name under which the caller will keep the output. A Scribble module is named after it.
	OutputFile string
	// Illustrate keeps in each Result the pictures that HTML needs.
	Illustrate bool

	Config *Config
	// Progress, unless nil, is told what is being worked on. It may be called from several goroutines.
	Progress func(string)
}

func (o Options) config() config.Config {
	if o.Config == nil {
		return config.Config{}
	}
	return o.Config.settings
}

func (o Options) timeout() time.Duration {
	return cmp.Or(o.Timeout, o.config().Timeout, DefaultTimeout)
}

// request joins the options, the configuration and the defaults, for a model whose language assumes some channels.
func (o Options) request(file string, channels cfsm.Channels) verify.Request {
	configured := o.config()
	settings := work.Settings{
		Search: cfsm.Options{
			Channels:  cmp.Or(o.Channels, configured.Channels, channels),
			Bound:     cmp.Or(o.Bound, configured.Bound),
			MaxStates: cmp.Or(o.MaxStates, configured.MaxStates, DefaultMaxStates),
			Plain:     o.Unreduced,
		},
		Timeout: o.timeout(),
	}
	if o.Progress != nil {
		settings.Progress = func(activity string) { o.Progress(file + ": " + activity) }
	}
	return verify.Request{
		Settings: settings, Shared: o.sharedDecisions(), LeastK: o.LeastK, Style: meaning.Style{OneWay: o.OneWay},
	}
}

// configured adds what the configuration says about a model's elements and participants.
func (o Options) configured(selection input.Selection) input.Selection {
	selection.Wires = o.config().Wires
	selection.Participants = o.config().Participants
	return selection
}

func (o Options) tiesOf(ctx context.Context, source meaning.Source) (*meaning.Ties, error) {
	return meaning.TiesOf(ctx, source, meaning.Options{Shared: o.sharedDecisions(), Wires: o.config().Wires})
}

// sharedDecisions lists those of the options, which are meant for this model, and those of the configuration, which
// may be meant for another.
func (o Options) sharedDecisions() (decisions []meaning.SharedDecision) {
	for _, pair := range o.Shared {
		decisions = append(decisions, meaning.SharedDecision{Gateways: pair})
	}
	for _, pair := range o.config().Shared {
		if !slices.Contains(o.Shared, pair) {
			decisions = append(decisions, meaning.SharedDecision{Gateways: pair, Optional: true})
		}
	}
	return decisions
}
