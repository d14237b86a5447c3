package conformance

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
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
	// Unknown is a search that reached its limit on states or time.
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
	// Partial shows those runs of an unsafe collaboration that complete.
	Partial Fidelity = "partial"
)

// Answer is yes, no or undecided. In JSON it is true, false or null.
type Answer uint8

// The answers. NotAsked is the zero value.
const (
	NotAsked Answer = iota
	Undecided
	No
	Yes
)

func answer(yes bool) Answer {
	if yes {
		return Yes
	}
	return No
}

// MarshalJSON implements [encoding/json.Marshaler].
func (a Answer) MarshalJSON() ([]byte, error) {
	switch a {
	case Yes:
		return []byte("true"), nil
	case No:
		return []byte("false"), nil
	default:
		return []byte("null"), nil
	}
}

// Result is the outcome for one model.
type Result struct {
	File string `json:"file"`
	// Model is the id of the collaboration or choreography, and Name its name.
	Model string `json:"model,omitempty"`
	Name  string `json:"name,omitempty"`
	// Choreography is the file that Conform compared with.
	Choreography string        `json:"choreography,omitempty"`
	Verdict      Verdict       `json:"verdict"`
	Channels     cfsm.Channels `json:"channels"`
	// Proof is the argument behind Safe.
	Proof cfsm.Proof `json:"proof,omitempty"`
	// Bound is the buffer bound of Bounded.
	Bound int `json:"bound,omitempty"`
	// K, unless 0, is the least k for which the machines are k-multiparty compatible.
	K                 int    `json:"k,omitempty"`
	SessionCompatible Answer `json:"sessionCompatible"`
	// Conforms speaks of the runs only.
	Conforms Answer `json:"conforms,omitzero"`
	// Realisable is answered for choreographies and global types.
	Realisable Answer    `json:"realisable,omitzero"`
	Fidelity   Fidelity  `json:"fidelity,omitempty"`
	Findings   []Finding `json:"findings"`
	// Silenced holds the findings that the configuration accepts.
	Silenced []Finding `json:"silenced,omitempty"`

	strict bool
	// least is the exit code that the findings cannot lower.
	least   int
	exhibit *page.Exhibit
}

// Finding is one thing to know about a model.
type Finding struct {
	Rule     Rule     `json:"rule"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
	Location
	// Elements lists the ids of the elements concerned, the chief one first.
	Elements []string `json:"elements"`
	// Trace is a run that shows the finding.
	Trace []Step `json:"trace"`
	// Related holds the places of the other elements.
	Related []Location `json:"related,omitempty"`
	// Consequence says that the finding follows from the last one before it that is no consequence.
	Consequence bool `json:"consequence,omitempty"`
	// Reason is why a silenced finding is accepted.
	Reason string `json:"reason,omitempty"`

	// stuck lists the participants that can never move again after the trace.
	stuck []string
	// chief, unless empty, lists those of the elements by which the finding can be silenced.
	chief []string
}

func (f Finding) String() string {
	return fmt.Sprintf("%s: %s [%s]: %s", f.Location, f.Severity, f.Rule, f.Message)
}

// Location is a place in a file. Line and Column count from 1, and are 0 where they are not known.
type Location struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column,omitempty"`
	Element string `json:"element,omitempty"`
}

// String is "file:line:column", without what is not known.
func (l Location) String() string {
	text := l.File
	for _, number := range []int{l.Line, l.Column} {
		if number > 0 {
			text += ":" + strconv.Itoa(number)
		}
	}
	return text
}

// Action is the kind of a Step.
type Action string

// The kinds of step. An Exchange is a message that is received as it is sent; Proceed is any step without a message.
const (
	Send     Action = "send"
	Receive  Action = "receive"
	Exchange Action = "exchange"
	Proceed  Action = "proceed"
)

// Step is one step of a run.
type Step struct {
	Action      Action `json:"action"`
	Participant string `json:"participant"`
	From        string `json:"from,omitempty"`
	To          string `json:"to,omitempty"`
	Message     string `json:"message,omitempty"`
	Element     string `json:"element,omitempty"`
	Line        int    `json:"line,omitempty"`
	// Text says it as a sentence.
	Text string `json:"text"`

	// stands lists where the participant is afterwards, and flows the message's flows.
	stands []*cfsm.Origin
	flows  []string
	// open says that the other end is not modelled, so that the message is never in flight.
	open bool
}

// The exit codes.
const (
	ExitPassed    = 0
	ExitErrors    = 1
	ExitUnusable  = 2
	ExitUndecided = 3
	ExitBug       = 70
)

// ExitCode sums the result up for a pipeline.
func (r *Result) ExitCode() int {
	if slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Severity == Error || f.Severity == Warning && r.strict }) {
		return max(r.least, ExitErrors)
	}
	return r.least
}

// Summary says the verdict in plain sentences.
func (r *Result) Summary() string {
	text := map[Verdict]string{
		Safe:    "The parties fit together: nobody gets stuck, and every message is read.",
		Bounded: "No error was found, but the search was bounded and proves nothing beyond its bound.",
		Unsafe:  "The parties do not fit together: somebody can get stuck, or a message can go unread.",
		Unknown: "The check reached a limit before it could decide.",
		Invalid: "The input could not be used.",
	}[r.Verdict]
	if r.Realisable == Yes || r.Realisable == No {
		text = "The choreography " + map[Answer]string{Yes: "can", No: "cannot"}[r.Realisable] + " be carried out by participants who each follow their own part."
	}
	return text + map[Answer]string{
		Yes: " The collaboration follows the choreography.", No: " The collaboration does not follow the choreography.",
	}[r.Conforms]
}
