package conformance

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Verdict says whether a model is safe: whether each message sent can be received, and each pool can move on or rest.
type Verdict string

const (
	// Safe is proved for buffers of any size.
	Safe Verdict = "safe"
	// Bounded is no error up to a bound, and no proof beyond it.
	Bounded Verdict = "bounded"
	// Unsafe comes with a run that leads to an error.
	Unsafe Verdict = "unsafe"
	// Unknown is a search that reached its limit on states, time or memory.
	Unknown Verdict = "unknown"
	// Invalid is a file that could not be used.
	Invalid Verdict = "invalid"
)

// Fidelity says how a diagram relates to its collaboration.
type Fidelity string

const (
	// Exact shows the synchronous runs of a safe collaboration.
	Exact Fidelity = "exact"
	// SendOrder shows the order of the sends, because messages cross or the verdict is Bounded.
	SendOrder Fidelity = "send-order"
	// Partial shows those runs of an unsafe collaboration that complete, or those that get stuck too.
	Partial Fidelity = "partial"
)

// Result is the outcome for one model. It can be written as JSON and read back.
type Result struct {
	File string `json:"file"`
	// Joined lists the further files of a system that has several.
	Joined []string `json:"joined,omitempty"`
	// Model is the id of the collaboration or choreography, and Name its name.
	Model string `json:"model,omitempty"`
	Name  string `json:"name,omitempty"`
	// Choreography is the file that Conform compared with.
	Choreography string `json:"choreography,omitempty"`
	// Participant and Relation are set if Conform was asked for them.
	Participant string        `json:"participant,omitempty"`
	Relation    Relation      `json:"relation,omitempty"`
	Verdict     Verdict       `json:"verdict"`
	Channels    cfsm.Channels `json:"channels"`
	// Proof is the argument behind Safe.
	Proof cfsm.Proof `json:"proof,omitempty"`
	// Bound is the buffer bound of Bounded.
	Bound int `json:"bound,omitempty"`
	// K, unless 0, is the least k for which the machines are k-multiparty compatible.
	K                 int    `json:"k,omitempty"`
	SessionCompatible Answer `json:"sessionCompatible"`
	// Conforms speaks of the runs only.
	Conforms Answer `json:"conforms,omitzero"`
	// ConformsWithinBound says that a Yes covers only the runs in which few messages or tokens wait.
	ConformsWithinBound bool `json:"conformsWithinBound,omitempty"`
	// Realisable is answered for choreographies and global types.
	Realisable Answer    `json:"realisable,omitzero"`
	Fidelity   Fidelity  `json:"fidelity,omitempty"`
	Findings   []Finding `json:"findings"`
	// Silenced holds the findings that the configuration accepts.
	Silenced []Finding `json:"silenced,omitempty"`
	// Repair is set if a repair was asked for, and one was found.
	Repair *Repair `json:"repair,omitempty"`

	// strict counts warnings as errors; stopped says that a limit ended the work; withheld, that an output was refused.
	strict, stopped, withheld bool
	exhibit                   *page.Exhibit
	// searchNote, unless nil, is the finding that the search for a repair has met a limit.
	searchNote *Finding
	// ties is set while [CheckEach] is at work.
	ties *meaning.Ties
}

// The exit codes.
const (
	ExitPassed    = outcome.ExitPassed
	ExitErrors    = outcome.ExitErrors
	ExitUnusable  = outcome.ExitUnusable
	ExitUndecided = outcome.ExitUndecided
	ExitBug       = outcome.ExitBug
)

// ExitCode sums the result up for a pipeline. JSON does not record the options, so a result that was read from it
// counts no warning as an error, and speaks of the check alone, not of an output that could not be written.
func (r *Result) ExitCode() int {
	_, code := outcome.Decide(r.facts())
	return code
}

func (r *Result) facts() outcome.Facts {
	facts := outcome.Facts{
		Safety:    outcome.Verdict(r.Verdict),
		Undecided: r.stopped || r.Conforms == Undecided || r.Realisable == Undecided,
		Withheld:  r.withheld,
		Strict:    r.strict,
	}
	for _, f := range r.Findings {
		grade := outcome.Grade{Rule: rule.Name(f.Rule), Severity: rule.Severity(f.Severity)}
		facts.Findings = append(facts.Findings, grade)
	}
	return facts
}
