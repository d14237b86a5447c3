package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// job is the work on one model.
type job struct {
	*Result
	options Options
	search  cfsm.Options
	inputs  []*input
	causes  []*cause
	// silencer evaluates the configuration's XPaths on the inputs, once they are all known.
	silencer func() (func(Finding) string, error)

	// parties is the system under analysis, and plan the choreography that was read, if any.
	parties *parties
	plan    *plan
	// drawn is the choreography that was derived.
	drawn *bpmn.Document
	// counterparts holds the collaboration's message for each of the plan's that has one.
	counterparts map[cfsm.Interaction]*meaning.Message
}

// cause is a finding with its consequences.
type cause struct {
	findings []Finding
	// severs lists the nodes that a slip cuts off, and roles the parties that an error is about.
	severs []string
	roles  []cfsm.Role
	// key is equal for errors that have the same explanation.
	key string
}

// inexpressible is the error for a format that cannot say what the model does.
type inexpressible struct{ error }

// run does some work and turns whatever goes wrong into findings.
func run(ctx context.Context, files []File, options Options, work func(context.Context, *job) error) *Result {
	// Until the input says otherwise, the channels are those of BPMN.
	j := &job{options: options, search: options.search(cfsm.Mailbox)}
	j.Result = &Result{Verdict: Unknown, Channels: j.search.Channels, SessionCompatible: Undecided, strict: options.Strict}
	j.silencer = sync.OnceValues(func() (func(Finding) string, error) { return options.config().silencer(j.inputs) })
	if len(files) > 0 {
		j.File = files[0].Name
	}
	limited, cancel := options.deadline(ctx)
	defer cancel()
	j.guard(func() error { return work(limited, j) })
	j.guard(j.finish)
	if options.Illustrate {
		// The pictures get time of their own: they are wanted most when the search has run out of it.
		limited, cancel := options.deadline(ctx)
		defer cancel()
		j.guard(func() error {
			j.illustrate(limited)
			return nil
		})
	}
	return j.Result
}

func (j *job) guard(work func() error) {
	defer func() {
		if problem := recover(); problem != nil {
			j.fail(fmt.Errorf("%v, in %s", problem, culprit()))
		}
	}()
	if err := work(); err != nil {
		j.fail(err)
	}
}

// culprit names the function of ours that is panicking, for the bug report.
func culprit() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		if frame, more := frames.Next(); !more || strings.Contains(frame.Function, "bpmnchor") {
			return fmt.Sprintf("%s:%d", path.Base(frame.Function), frame.Line)
		}
	}
}

// use makes the subject the job's.
func (j *job) use(s subject) {
	j.inputs, j.search = s.inputs, j.options.search(s.channels())
	j.Channels, j.Model, j.Name = j.search.Channels, s.element().ID, s.element().Name
}

func (j *job) budget(ctx context.Context) lts.Budget { return lts.NewBudget(ctx, j.search.MaxStates) }

func (j *job) progress(what string) {
	if j.options.Progress != nil {
		j.options.Progress(j.File + ": " + what)
	}
}

func isLimit(err error) bool {
	return errors.Is(err, lts.ErrLimit) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled)
}

func (j *job) fail(err error) {
	var (
		unusable *bpmn.Error
		syntax   *fileError
		format   inexpressible
		f        Finding
	)
	switch {
	case errors.As(err, &unusable):
		f = j.finding(InvalidInput, unusable.Cause)
		j.Verdict, j.least, f.File, f.Line = Invalid, ExitUnusable, unusable.File, unusable.Line
	case errors.As(err, &syntax):
		f = j.finding(InvalidInput, syntax.Cause)
		j.Verdict, j.least, f.Location = Invalid, ExitUnusable, Location{File: syntax.file, Line: syntax.Line, Column: syntax.Column}
	case errors.As(err, &format):
		f, j.least = j.finding(NotExpressible, capitalised(err.Error())+"."), max(j.least, ExitErrors)
	case isLimit(err):
		f, j.least = j.finding(BoundReached, "The work stopped undecided "+j.advice(err)), max(j.least, ExitUndecided)
	default:
		f, j.least = j.finding(InternalError, "This is a bug in bpmnchor, not in your model: "+err.Error()), ExitBug
	}
	if j.Verdict == Invalid {
		j.causes, j.Proof, j.SessionCompatible, j.Fidelity = nil, "", Undecided, ""
	}
	if j.add(f); j.Findings != nil {
		j.Findings = append(j.Findings, f)
	}
}

// advice ends a sentence about a limit.
func (j *job) advice(limit error) string {
	switch {
	case errors.Is(limit, context.Canceled):
		return "because it was interrupted."
	case errors.Is(limit, context.DeadlineExceeded):
		return fmt.Sprintf("at the time limit of %s. Raise --timeout, lower --bound, or make black boxes of pools that do not matter here.", j.options.timeout())
	}
	return fmt.Sprintf("at the limit of %d states. Raise --max-states, lower --bound, or make black boxes of pools that do not matter here.", j.search.MaxStates)
}

func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// finding is located at the first of the origins that has a line.
func (j *job) finding(rule Rule, message string, at ...*cfsm.Origin) Finding {
	explanation, _ := rule.Explain()
	if strings.HasPrefix(message, "the ") && rule != InvalidInput {
		message = capitalised(message)
	}
	f := Finding{Rule: rule, Severity: explanation.Severity, Message: message, Location: Location{File: j.File}, Elements: []string{}, Trace: []Step{}}
	for _, o := range at {
		if o == nil {
			continue
		}
		place := Location{File: cmp.Or(o.File, j.File), Line: o.Line, Element: o.ID}
		if o.ID != "" && !slices.Contains(f.Elements, o.ID) {
			f.Elements = append(f.Elements, o.ID)
		}
		if f.Line == 0 {
			f.Location = place
		} else if place != f.Location && o.Line > 0 && !slices.Contains(f.Related, place) {
			f.Related = append(f.Related, place)
		}
	}
	return f
}

func (j *job) add(f Finding) *cause {
	j.causes = append(j.causes, &cause{findings: []Finding{f}})
	return j.causes[len(j.causes)-1]
}

// addUnder adds a finding as a consequence of the first cause that explains it, or else as a cause of its own.
func (j *job) addUnder(f Finding, explains ...func(*cause) bool) *cause {
	for _, test := range explains {
		if at := slices.IndexFunc(j.causes, test); at >= 0 {
			j.causes[at].add(f)
			return j.causes[at]
		}
	}
	return j.add(f)
}

func (c *cause) add(f Finding) {
	if !slices.ContainsFunc(c.findings, func(other Finding) bool { return other.Rule == f.Rule && other.Message == f.Message }) {
		c.findings = append(c.findings, f)
	}
}

func (j *job) addRemarks(remarks []meaning.Remark) {
	for _, r := range remarks {
		j.add(j.finding(Rule(r.Rule), r.Text, r.At...)).severs = r.Severs
	}
}

// finish applies the configuration and lists the causes, the gravest first, each before its consequences.
func (j *job) finish() error {
	j.Findings = []Finding{}
	silence, err := j.silencer()
	if err != nil {
		return err
	}
	var kept [][]Finding
	for _, c := range j.causes {
		var open []Finding
		var accepted *Finding
		for i, f := range c.findings {
			f.Severity = j.options.config().severity(f.Rule)
			// Accepting a cause accepts what follows from it, unless that is graver.
			if f.Reason = silence(f); f.Reason == "" && accepted != nil && f.Severity.rank() >= accepted.Severity.rank() {
				f.Reason = accepted.Reason
			} else if f.Reason != "" && i == 0 {
				accepted = &f
			}
			if f.Severity == off {
				f.Severity, f.Reason = c.findings[i].Severity, cmp.Or(f.Reason, "the rule is turned off")
			}
			if f.Reason != "" {
				j.Silenced = append(j.Silenced, f)
			} else {
				f.Consequence = len(open) > 0
				open = append(open, f)
			}
		}
		if len(open) > 0 {
			kept = append(kept, open)
		}
	}
	gravity := func(findings []Finding) int {
		return slices.MinFunc(findings, func(f, g Finding) int { return f.Severity.rank() - g.Severity.rank() }).Severity.rank()
	}
	slices.SortStableFunc(kept, func(x, y []Finding) int { return gravity(x) - gravity(y) })
	for _, findings := range kept {
		j.Findings = append(j.Findings, findings...)
	}
	return nil
}

func (s Severity) rank() int { return slices.Index([]Severity{Error, Warning, Note, off}, s) }
