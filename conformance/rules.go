package conformance

import "slices"

// Rule names a kind of finding.
type Rule string

// The rules.
const (
	Deadlock                Rule = "deadlock"
	OrphanMessage           Rule = "orphan-message"
	UnspecifiedReception    Rule = "unspecified-reception"
	BrokenFlow              Rule = "broken-flow"
	InvalidInput            Rule = "invalid-input"
	UnexpectedInteraction   Rule = "unexpected-interaction"
	MissingInteraction      Rule = "missing-interaction"
	NotExpressible          Rule = "not-expressible"
	InternalError           Rule = "internal-error"
	MultipartyCompatibility Rule = "multiparty-compatibility"
	MixedParallel           Rule = "mixed-parallel"
	UniqueSender            Rule = "unique-sender"
	Receiver                Rule = "receiver"
	BlindChoice             Rule = "blind-choice"
	CannotFinish            Rule = "cannot-finish"
	DeadMessage             Rule = "dead-message"
	UnenforceableOrder      Rule = "unenforceable-order"
	BoundReached            Rule = "bound-reached"
	Approximation           Rule = "approximation"
	Assumption              Rule = "assumption"
)

// Severity says how much a finding matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Explanation describes a rule.
type Explanation struct {
	Rule     Rule
	Severity Severity
	// Meaning is one sentence. Example shows a typical case, and Remedy says what to do.
	Meaning, Example, Remedy string
}

// Rules describes every rule, errors first.
func Rules() []Explanation { return slices.Clone(explanations) }

// Explain describes a rule, or reports that there is none of that name.
func (r Rule) Explain() (Explanation, bool) {
	at := slices.IndexFunc(explanations, func(e Explanation) bool { return e.Rule == r })
	if at < 0 {
		return Explanation{}, false
	}
	return explanations[at], true
}

var explanations = []Explanation{
	{
		Deadlock, Error, "A pool that has not finished can never move again.",
		"The customer waits for a confirmation, but the shop sends none when it is out of stock.",
		"Send a message on every branch and wait for them at an event-based gateway, or add a time-out. At a join, check that every branch can arrive.",
	},
	{
		OrphanMessage, Error, "A message is sent that its receiver will never read.",
		"The customer gives up after a week, and the offer arrives a day later.",
		"Let the receiver take the message on every path, or tell the sender not to send it.",
	},
	{
		UnspecifiedReception, Error, "A pool is stuck waiting for one message, while its partner has sent another.",
		"The customer waits for an invoice, but the shop has sent a rejection.",
		"Wait for all the partner's possible messages at an event-based gateway.",
	},
	{
		BrokenFlow, Error, "A flow lacks an end, or connects what it may not. The rest of the model is still analysed.",
		"A message flow was dropped next to a task instead of on it, or joins two tasks of one pool.",
		"Connect both ends. Use message flows between pools, and sequence flows inside one.",
	},
	{
		InvalidInput, Error, "The file or an option cannot be used.",
		"The file is cut off, is not BPMN, or gives two elements one id.",
		"Mend the file at the line given, or save it again from its modelling tool.",
	},
	{
		UnexpectedInteraction, Error, "The parties can exchange a message at a point where the choreography does not allow it.",
		"The choreography has the invoice after the delivery, but the shop sends it before.",
		"Change the process or the choreography. If only the names differ, map them in the configuration.",
	},
	{
		MissingInteraction, Error, "The choreography has a message, at some point, that the parties do not exchange there.",
		"The choreography lets the customer cancel, but the customer's process never does.",
		"Add the message, or use --relation subset if a party may leave out alternatives.",
	},
	{
		NotExpressible, Error, "The format that was asked for cannot say what the model does, so nothing is written.",
		"A classical global type has no parallel branches, and a sequence diagram no overlapping loops.",
		"Use --to global or --to bpmn, which can say anything.",
	},
	{
		InternalError, Error, "bpmnchor has a bug, and wrote nothing rather than something wrong.",
		"The finished diagram did not have the runs of the conversation.",
		"Report it, with the model if you can.",
	},
	{
		MultipartyCompatibility, Warning, "If every message had to be received as it is sent, a send or a wait would find no partner.",
		"Two parties each send before they receive. That works only because messages can wait.",
		"Put the receives in the order of the sends, so that one party waits while the other speaks.",
	},
	{
		MixedParallel, Warning, "At one point a pool may either receive or act by itself, and the one rules out the other.",
		"The customer either gets the offer or, after a time-out, cancels. Offer and cancellation can cross.",
		"Let one side decide and tell the other, or make both messages possible in either order.",
	},
	{
		UniqueSender, Warning, "Messages from different senders race, and the first decides what their receiver does.",
		"A buyer takes whichever of two suppliers answers first.",
		"Let one participant decide who sends, or receive both messages in parallel.",
	},
	{
		Receiver, Warning, "A participant depends on another's choice, but is not told of it on every branch.",
		"The shop tells the carrier when it accepts an order, but not when it rejects one.",
		"Send that participant a message on each branch, or let a message start its process.",
	},
	{
		BlindChoice, Warning, "A pool commits itself to a message before it knows which will come: no deterministic machine behaves like it.",
		"An exclusive gateway stands before the receipts of an acceptance and a rejection.",
		"Use an event-based gateway. If both sides decide on the same data, declare a shared decision.",
	},
	{
		CannotFinish, Warning, "The collaboration can get into a state from which it goes on for ever.",
		"A loop of reminders has no exit.",
		"Give the loop a way out, or accept the finding if the protocol is meant to be endless.",
	},
	{
		DeadMessage, Warning, "A message is drawn but never exchanged, or the model has no message at all.",
		"The sending task lies on a path that nothing reaches.",
		"Connect the steps, or delete the flow.",
	},
	{
		UnenforceableOrder, Warning, "A choreography asks for an order or a choice that its participants cannot observe.",
		"The bank pays after the customer has ordered from the shop, but nobody tells the bank.",
		"Let the initiator of each task take part in the task before it.",
	},
	{
		BoundReached, Warning, "A search stopped at a bound or a limit, so the answer is incomplete.",
		"One party can send ever more messages before the other reads any.",
		"Raise --bound, --max-states or --timeout, or let the sender wait for a reply.",
	},
	{
		Approximation, Warning, "Something that can change which messages flow was simplified; the finding says how.",
		"A multi-instance pool is analysed as one instance.",
		"Check that the simplification suits your question, and then accept the finding in the configuration.",
	},
	{
		Assumption, Note, "The drawing can be read in more than one way; the finding says which was taken.",
		"A task both sends and receives, and is taken to send first.",
		"Nothing, if the reading is right. Otherwise split the task, or name the flows.",
	},
}

// NearestRule is the rule whose name is most like the given one.
func NearestRule(name string) Rule {
	var names []string
	for _, e := range explanations {
		names = append(names, string(e.Rule))
	}
	return Rule(nearest(name, names))
}
