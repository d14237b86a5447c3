// Package story tells a run to a reader: a message that is received as it is sent takes one line, not two.
package story

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// Line is one thing that happens.
type Line struct {
	Text string
	// Steps holds the positions in the run of one step, or of a send and its receipt. Played line by line, the steps
	// are a run too, and it ends as the original does.
	Steps []int
}

// waits follows the words for a send whose receipt has a line of its own, or never comes.
const waits = ", where it waits unread"

// Tell joins each receipt to its send, unless the receiver does something else in between.
func Tell(run []finding.Step) []Line {
	t := &teller{run: run, unread: map[channel][]int{}, latest: map[actor]int{}}
	for at, step := range run {
		if step.Action != finding.Receive || step.Instant || !t.join(at) {
			t.add(at)
		}
	}
	return t.lines
}

type actor struct {
	role     cfsm.Role
	instance int
}

func actorOf(step finding.Step) actor { return actor{role: step.Participant, instance: step.Instance} }

// channel holds the copies of one message from one instance of its sender.
type channel struct {
	message cfsm.Interaction
	sender  int
}

type teller struct {
	run   []finding.Step
	lines []Line
	// unread lists the lines of the sends that still wait, the oldest first.
	unread map[channel][]int
	// latest holds the last line in which each actor takes part, and latestShared the last that may concern anybody.
	latest       map[actor]int
	latestShared int
}

// add gives a step a line of its own.
func (t *teller) add(at int) {
	step := t.run[at]
	line := len(t.lines)
	t.lines = append(t.lines, Line{Text: step.Text, Steps: []int{at}})
	t.latest[actorOf(step)] = line
	if step.Shared {
		t.latestShared = line
	}
	if step.Action == finding.Send && !step.Instant {
		t.lines[line].Text += waits
		c := channel{message: step.Message, sender: step.Instance}
		t.unread[c] = append(t.unread[c], line)
	}
}

// join moves a receipt up to its send, and tells whether it could.
func (t *teller) join(at int) bool {
	receipt := t.run[at]
	line, found := t.take(receipt)
	if !found || max(t.latest[actorOf(receipt)], t.latestShared) > line {
		return false
	}
	send := t.sendOn(line)
	// The receipt may know better than the send which instance gets the message.
	text := fmt.Sprintf(`%s sends "%s" to %s`, phrase.Instance("The", send.Participant, send.Instance),
		send.Message.Label, phrase.Instance("the", receipt.Participant, receipt.Instance))
	t.lines[line] = Line{Text: text, Steps: append(t.lines[line].Steps, at)}
	t.latest[actorOf(receipt)] = line
	return true
}

// take finds the line of the send that a receipt reads, which then waits no more.
func (t *teller) take(receipt finding.Step) (line int, found bool) {
	c := channel{message: receipt.Message, sender: receipt.PeerInstance}
	waiting := t.unread[c]
	oldest := slices.IndexFunc(waiting, func(line int) bool {
		addressee := t.sendOn(line).PeerInstance
		return addressee == 0 || addressee == receipt.Instance
	})
	if oldest < 0 {
		return 0, false
	}
	line = waiting[oldest]
	t.unread[c] = slices.Delete(waiting, oldest, oldest+1)
	return line, true
}

func (t *teller) sendOn(line int) finding.Step { return t.run[t.lines[line].Steps[0]] }
