package conformance

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/story"
)

// Finding is one thing to know about a model.
type Finding struct {
	Rule     Rule     `json:"rule"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
	// Lead is the first sentence of the message. [Finding.Headline] gives it together with the rest.
	Lead string `json:"headline,omitempty"`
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
	// Repair lists those edits of the result's repair that mend this finding.
	Repair []Edit `json:"repair,omitempty"`

	// stuck lists the participants that can never move again after the trace.
	stuck []string
	// lines tell the trace to a reader.
	lines []story.Line
}

// Run tells the trace to a reader, line by line. A message that is received as it is sent takes one line, and one that
// has to wait says so. A trace that was read from JSON or cut short has a line for each step.
func (f Finding) Run() (lines []string) {
	told := 0
	for _, line := range f.lines {
		lines = append(lines, line.Text)
		told += len(line.Steps)
	}
	if told == len(f.Trace) {
		return lines
	}
	lines = nil
	for _, step := range f.Trace {
		lines = append(lines, step.Text)
	}
	return lines
}

func (f Finding) String() string {
	return fmt.Sprintf("%s: %s [%s]: %s", f.Location, f.Severity, f.Rule, f.Message)
}

// Headline splits the message into its first sentence, which says who is concerned and what happens, and the rest,
// which explains it and gives the remedy. Without a Lead, it knows only the quoted names to be no end of a sentence.
func (f Finding) Headline() (headline, rest string) {
	headline = f.Lead
	if headline == "" || !strings.HasPrefix(f.Message, headline) {
		headline = phrase.Names{}.FirstSentence(f.Message)
	}
	return headline, strings.TrimSpace(f.Message[len(headline):])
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
	// Instance numbers the participant's instances from 1, if the run has several.
	Instance int    `json:"instance,omitempty"`
	From     string `json:"from,omitempty"`
	To       string `json:"to,omitempty"`
	Message  string `json:"message,omitempty"`
	Element  string `json:"element,omitempty"`
	Line     int    `json:"line,omitempty"`
	// Text says it as a sentence.
	Text string `json:"text"`

	// file holds the element.
	file string
	// stands lists where the participant is afterwards, and flows the message's flows.
	stands []*cfsm.Origin
	flows  []string
	// instant says that the message is never in flight.
	instant bool
}
