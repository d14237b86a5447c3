package rule

// The rules, errors first. One call of define both names a rule and lists it, so no rule can lack its entry.
var (
	Deadlock = define(Entry{
		Name:     "deadlock",
		Severity: Error,
		Meaning:  "A pool that has not finished can never move again.",
		Example:  "The customer waits for a confirmation, but the shop sends none when it is out of stock.",
		Remedy: "Send a message on every branch and wait for them at an event-based gateway, or add a " +
			"time-out. At a join, check that every branch can arrive.",
	})
	OrphanMessage = define(Entry{
		Name:     "orphan-message",
		Severity: Error,
		Meaning:  "A message is sent that its receiver will never read.",
		Example:  "The customer gives up after a week, and the offer arrives a day later.",
		Remedy:   "Let the receiver take the message on every path, or tell the sender not to send it.",
	})
	UnspecifiedReception = define(Entry{
		Name:     "unspecified-reception",
		Severity: Error,
		Meaning:  "A pool is stuck waiting for one message, while its partner has sent another.",
		Example:  "The customer waits for an invoice, but the shop has sent a rejection.",
		Remedy:   "Wait for all the partner's possible messages at an event-based gateway.",
	})
	BrokenFlow = define(Entry{
		Name:     "broken-flow",
		Severity: Error,
		Meaning:  "A flow lacks an end, or connects what it may not. The rest of the model is still analysed.",
		Example:  "A message flow was dropped next to a task instead of on it, or joins two tasks of one pool.",
		Remedy:   "Connect both ends. Use message flows between pools, and sequence flows inside one.",
	})
	NoExchange = define(Entry{
		Name:     "no-exchange",
		Severity: Error,
		Meaning:  "Messages are drawn, but none of them can ever be exchanged.",
		Example:  "The guest is started by the hotel's offer, and the hotel by the guest's booking.",
		Remedy:   "Give one of the pools a start of its own, and connect the steps that send.",
	})
	InvalidInput = define(Entry{
		Name:     "invalid-input",
		Severity: Error,
		Fixed:    true,
		Meaning:  "The file or an option cannot be used.",
		Example:  "The file is cut off, is not BPMN, or gives two elements one id.",
		Remedy:   "Mend the file at the line given, or save it again from its modelling tool.",
	})
	UnexpectedInteraction = define(Entry{
		Name:     "unexpected-interaction",
		Severity: Error,
		Meaning:  "The parties can exchange a message at a point where the choreography does not allow it.",
		Example:  "The choreography has the invoice after the delivery, but the shop sends it before.",
		Remedy:   "Change the process or the choreography. If only the names differ, map them in the configuration.",
	})
	MissingInteraction = define(Entry{
		Name:     "missing-interaction",
		Severity: Error,
		Meaning:  "The choreography has a message, at some point, that the parties do not exchange there.",
		Example:  "The choreography lets the customer cancel, but the customer's process never does.",
		Remedy:   "Add the message, or use --relation subset if a party may leave out alternatives.",
	})
	MarkerMismatch = define(Entry{
		Name:     "marker-mismatch",
		Severity: Error,
		Meaning:  "A participant or a message is multi-instance in only one of the collaboration and the choreography.",
		Example:  "The choreography invites each supplier, and the buyer's task invites one.",
		Remedy:   "Give both the multi-instance marker, or neither.",
	})
	NotExpressible = define(Entry{
		Name:     "not-expressible",
		Severity: Error,
		Fixed:    true,
		Meaning:  "The format that was asked for cannot say what the model does, so nothing is written.",
		Example:  "A classical global type has no parallel branches, and a sequence diagram no overlapping loops.",
		Remedy:   "Use --to bpmn, which can say anything, or --to global, which lacks only the runs that get stuck.",
	})
	InternalError = define(Entry{
		Name:     "internal-error",
		Severity: Error,
		Fixed:    true,
		Meaning:  "bpmnchor has a bug, and wrote nothing rather than something wrong.",
		Example:  "The finished diagram did not have the runs of the conversation.",
		Remedy:   "Report it, with the model if you can.",
	})
	MultipartyCompatibility = define(Entry{
		Name:     "multiparty-compatibility",
		Severity: Warning,
		Meaning:  "If every message had to be received as it is sent, a send or a wait would find no partner.",
		Example:  "Two parties each send before they receive. That works only because messages can wait.",
		Remedy:   "Put the receives in the order of the sends, so that one party waits while the other speaks.",
	})
	MixedParallel = define(Entry{
		Name:     "mixed-parallel",
		Severity: Warning,
		Meaning:  "At one point a pool may either receive or act by itself, and the one rules out the other.",
		Example: "The customer either gets the offer or, after a time-out, cancels. Offer and cancellation can " +
			"cross.",
		Remedy: "Let one side decide and tell the other, or make both messages possible in either order.",
	})
	UniqueSender = define(Entry{
		Name:     "unique-sender",
		Severity: Warning,
		Meaning:  "Messages from different senders race, and the first decides what their receiver does.",
		Example:  "A buyer takes whichever of two suppliers answers first.",
		Remedy:   "Let one participant decide who sends, or receive both messages in parallel.",
	})
	Receiver = define(Entry{
		Name:     "receiver",
		Severity: Warning,
		Meaning:  "A participant depends on another's choice, but is not told of it on every branch.",
		Example:  "The shop tells the carrier when it accepts an order, but not when it rejects one.",
		Remedy:   "Send that participant a message on each branch, or let a message start its process.",
	})
	BlindChoice = define(Entry{
		Name:     "blind-choice",
		Severity: Warning,
		Meaning: "A pool commits itself to a message before it knows which will come: no deterministic machine " +
			"behaves like it.",
		Example: "An exclusive gateway stands before the receipts of an acceptance and a rejection.",
		Remedy:  "Use an event-based gateway. If both sides decide on the same data, declare a shared decision.",
	})
	CannotFinish = define(Entry{
		Name:     "cannot-finish",
		Severity: Warning,
		Meaning:  "The collaboration can get into a state from which it goes on for ever.",
		Example:  "A loop of reminders has no exit.",
		Remedy:   "Give the loop a way out, or accept the finding if the protocol is meant to be endless.",
	})
	DeadMessage = define(Entry{
		Name:     "dead-message",
		Severity: Warning,
		Meaning:  "A message is drawn but never exchanged, or the model has no message at all.",
		Example:  "The sending task lies on a path that nothing reaches.",
		Remedy:   "Connect the steps, or delete the flow.",
	})
	LackOfSynchronisation = define(Entry{
		Name:     "lack-of-synchronisation",
		Severity: Warning,
		Meaning:  "Parallel branches meet without a join, so what follows runs more than once.",
		Example: "Picking and packing run in parallel and are merged by an exclusive gateway, " +
			"so the shop ships twice.",
		Remedy: "Join the branches with a parallel gateway, or make the split exclusive.",
	})
	NonStandard = define(Entry{
		Name:     "non-standard",
		Severity: Warning,
		Meaning: "The BPMN standard forbids this drawing. It was read as it is probably meant, but an engine may " +
			"refuse it.",
		Example: "An exclusive gateway follows an event-based gateway.",
		Remedy:  "Redraw it as the finding says.",
	})
	UnenforceableOrder = define(Entry{
		Name:     "unenforceable-order",
		Severity: Warning,
		Meaning:  "A choreography asks for an order or a choice that its participants cannot observe.",
		Example:  "The bank pays after the customer has ordered from the shop, but nobody tells the bank.",
		Remedy:   "Let the initiator of each task take part in the task before it.",
	})
	BoundReached = define(Entry{
		Name:     "bound-reached",
		Severity: Warning,
		Meaning:  "A search stopped at a bound or a limit, so the answer is incomplete.",
		Example:  "One party can send ever more messages before the other reads any.",
		Remedy:   "Raise --bound, --max-states or --timeout, or let the sender wait for a reply.",
	})
	Approximation = define(Entry{
		Name:     "approximation",
		Severity: Warning,
		Meaning:  "Something that can change which messages flow was simplified; the finding says how.",
		Example:  "A complex gateway is analysed as an inclusive one.",
		Remedy: "Check that the simplification suits your question, and then accept the finding in the " +
			"configuration.",
	})
	OtherTool = define(Entry{
		Name:     "other-tool",
		Severity: Warning,
		Meaning:  "The output was written, but the tool that it is meant for will refuse it or judge it differently.",
		Example:  "KMC takes a pool that is not always started for one that is stuck.",
		Remedy:   "Change what the finding names, or accept the finding if you do not use that tool.",
	})
	DoubtfulAssumption = define(Entry{
		Name:     "doubtful-assumption",
		Severity: Warning,
		Meaning:  "The result holds only under an assumption that the drawing does not support.",
		Example:  "Two pools wait for each other, unless one of their receive tasks sends first.",
		Remedy:   "Check the assumption. Split the task, or draw and name the flows, to say what is meant.",
	})
	CheckedApart = define(Entry{
		Name:     "checked-apart",
		Severity: Note,
		Meaning:  "Files that refer to one another's messages were each checked by itself.",
		Example:  "One file sends an order by its name, and another starts with it.",
		Remedy:   "Check them with --together.",
	})
	OrderOfReceipt = define(Entry{
		Name:     "order-of-receipt",
		Severity: Note,
		Meaning:  "A derived diagram puts one message before another whose sender is not told of the first.",
		Example:  "A clinic informs a patient and then reads a result, which the lab may have sent long before.",
		Remedy:   "Nothing, if the order of receipt is what you want to show. Otherwise convert with --order sent.",
	})
	Assumption = define(Entry{
		Name:     "assumption",
		Severity: Note,
		Meaning:  "The drawing leaves something open; the finding says how it was taken.",
		Example:  "A task both sends and receives, and is taken to send first.",
		Remedy:   "Nothing, if the reading is right. Otherwise split the task, or draw and name the flows.",
	})
)
