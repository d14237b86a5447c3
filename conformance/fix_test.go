package conformance_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/judge"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const (
	waitingGuest = "pool Guest\nstart -> !Hotel:Booking -> catch/message \"Confirmed\" ?Hotel:Confirmation -> end\n"
	silentHotel  = `pool Hotel
start/message ?Guest:Booking -> g=xor "Free?" -yes-> !Guest:Confirmation -> end
g -no-> end
`
	remindingLibrary = `pool Library
start -> !Reader:Book -> m=xor -> g=wait -> ?Reader:Return -> !Reader:Receipt -> end
g -> catch/timer -> !Reader:Reminder -> m
`
	bankThatDecides = `pool Bank
start/message ?Client:Request -> g=xor "Approved?" -yes-> !Client:Loan -> end
g -no-> !Client:Refusal -> end
`
	bankThatWantsThanks = `pool Bank
start/message ?Client:Request -> g=xor -> !Client:Loan -> ?Client:Thanks -> end
g -> !Client:Refusal -> end
`
	guessingClient = `pool Client
start -> !Bank:Request -> h=xor "Granted?" -yes-> ?Bank:Loan -> end
h -no-> ?Bank:Refusal -> end
`
)

// repairs has a model for each way of mending, with the kinds of its edits and some of their words.
var repairs = []struct{ name, model, kinds, says string }{
	{"a step that nothing leads to", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> task "Check"
send "Confirm" !Guest:Confirmation -> end`, "connect", `from the task "Check" to the send task "Confirm"`},

	{"an unconnected step in a model that passes", `pool Shop
start/message ?Customer:Order -> task "Pack"
send "Ship" !Customer:Goods -> end
box Customer`, "connect", `from the task "Pack" to the send task "Ship"`},

	{"a message flow inside a pool", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> a=task "Check"
b=send "Confirm" !Guest:Confirmation -> end
flow a b`, "turn", "a sequence flow, since it stays inside one pool"},

	{"a guess", bankThatDecides + guessingClient, "wait", `gateway "Granted?" an event-based gateway`},

	{"a guess with work before the receipt", bankThatDecides + `pool Client
start -> !Bank:Request -> h=xor -> task "Open account" -> ?Bank:Loan -> end
h -> task "File" ?Bank:Refusal -> end`, "wait", `Receive "Loan" right after it, before the task "Open account"`},

	{"a guess whether to wait", `pool Lab
start/message ?Clinic:Sample -> g=xor -> !Clinic:Delay -> m=xor -> !Clinic:Result -> end
g -> m
pool Clinic
start -> !Lab:Sample -> h=xor "Slow?" -> ?Lab:Delay -> n=xor -> ?Lab:Result -> end
h -> n`, "wait", `a receipt of its own for "Result"`},

	{"a question after one event", bankThatWantsThanks + `pool Client
start -> !Bank:Request -> catch/message ?Bank:Loan ?Bank:Refusal -> h=xor "Granted?"
h -yes-> send "Thank" !Bank:Thanks -> end
h -no-> end`, "wait", `"Loan" leads to the send task "Thank"`},

	{"a question on the flows out of a task that sends", bankThatWantsThanks + `pool Client
start -> !Bank:Request -> catch/message ?Bank:Loan ?Bank:Refusal -> h=task "Report" !Audit:Log
h -?yes-> send "Thank" !Bank:Thanks -> end
h -?no-> end
box Audit`, "wait", `Put the task "Report" on each of these branches`},

	{"a question after a sub-process", bankThatWantsThanks + `pool Client
start -> !Bank:Request -> w=sub "Get answer" -> h=xor -> send "Thank" !Bank:Thanks -> end
start in:w -> catch/message ?Bank:Loan ?Bank:Refusal in:w -> end in:w
h -> end`, "wait", `received after the sub-process "Get answer"`},

	{"two questions", `pool Lab
start/message ?Clinic:Sample -> g=xor -> !Clinic:Result -> end
g -> !Clinic:Delay -> !Clinic:Late -> end
g -> !Clinic:Rejection -> end
pool Clinic
start -> !Lab:Sample -> catch/message ?Lab:Result ?Lab:Delay ?Lab:Rejection -> h=xor "Rejected?" -yes-> end "Stop"
h -no-> k=xor "Result there?" -yes-> t=task "Treat" -> end
k -no-> ?Lab:Late -> t`, "wait wait", `"Rejection" leads to the end event "Stop"`},

	{"a question after two receipts", bankThatWantsThanks + `pool Client
start -> !Bank:Request -> e=wait -> ?Bank:Loan -> m=xor -> task "Read" -> h=xor "Granted?"
e -> ?Bank:Refusal -> m
h -yes-> send "Thank" !Bank:Thanks -> end
h -no-> end`, "wait", `Put the task "Read" on each of these branches`},

	{"a guess at a silent branch", `pool Shop
start -> !Buyer:Offer -> g=xor "Orders?" -yes-> ?Buyer:Order -> end
g -no-> end
pool Buyer
start/message ?Shop:Offer -> h=xor "Like it?" -yes-> !Shop:Order -> end
h -no-> end`, "tell", `Make the exclusive gateway "Orders?" an event-based gateway`},

	{"a join after a choice", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> g=xor -> task -> j=and "Both" -> !Guest:Confirmation -> end
g -> task -> j`, "join", `Make the parallel gateway "Both" an exclusive gateway`},

	{"a blank choice before a join", `pool Waiter
start -> g=xor -> !Guest:Buzzer -> j=and -> ?Chef:Meal -> end
g -> !Chef:Order -> j
pool Guest
start -> ?Waiter:Buzzer -> end
pool Chef
start/message ?Waiter:Order -> !Waiter:Meal -> end`, "join", "a parallel gateway, to match its join"},

	{"a receipt that nothing leads to", `pool Lab
start/message ?Clinic:Sample -> g=xor -> !Clinic:Delay -> m=xor -> !Clinic:Result -> end
g -> m
pool Clinic
start -> !Lab:Sample -> ?Lab:Result -> end
catch/message "Delayed" ?Lab:Delay -> task "Apologise"`, "connect", `Return there after the task "Apologise"`},

	{"branches that meet at a task", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> g=and -> task -> c=send "Confirm" !Guest:Confirmation -> end
g -> task -> c`, "join", `Let the flows into the send task "Confirm" meet at a parallel gateway`},

	{"a terminate event beside a sender", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> g=and -> task -> !Guest:Confirmation -> end
g -> task -> end/terminate "Done"`, "join", `Make the end event "Done" a plain end event`},

	{"messages that may come during a task", `pool Clerk
start -> t=task "Work" -> e=end
boundary/message @t ?Boss:Stop -> e
boundary/message continues @t ?Boss:Note -> end
pool Boss
start -> g=xor -> !Clerk:Stop -> end
g -> !Clerk:Note -> end`, "tell", `"No further`},

	{"alternatives out of one task", `pool Bank
start/message ?Client:Request -> task "Answer" !Client:Loan !Client:Refusal -> end
pool Client
start -> !Bank:Request -> e=wait -> ?Bank:Loan -> end
e -> ?Bank:Refusal -> end`, "join", "send just one of"},

	{"an untold outcome", waitingGuest + silentHotel, "tell", `the new message "Free: no" to Guest`},

	{"a refusal that a third pool needs too", `pool Guest
start -> !Hotel:Booking -> ?Hotel:Confirmation -> !Taxi:Ride -> end
pool Taxi
start -> ?Guest:Ride -> end
` + silentHotel, "tell tell", "to Taxi"},

	{"a refusal inside a sub-process", `pool Guest
start -> !Hotel:Booking -> w=sub "Wait" -> !Bank:Payment -> end
start in:w -> ?Hotel:Confirmation in:w -> end in:w
box Bank
` + silentHotel, "tell", `wait for it at the sub-process "Wait", and then end`},

	{"a refusal that ends on the border", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> g=xor -> !Guest:Confirmation -> end
g -> !Guest:Refusal -> end`, "take", `"Refusal", which ends on its border`},

	{"an outcome of an inclusive split", waitingGuest + `pool Hotel
start/message ?Guest:Booking -> g=or -> !Guest:Confirmation -> j=or -> end
g -> task "Spa" -> j`, "tell take", "after the inclusive gateway"},

	{"a signal that one branch does not throw", `pool Waiter
start -> !Kitchen:Order -> catch/signal code:Ready -> end
pool Kitchen
start/message ?Waiter:Order -> g=xor -> end/signal code:Ready
g -closed-> end`, "tell", `the new message "closed"`},

	{"an outcome in a loop", `pool Buyer
start -> m=xor -> ?Seller:Hint -> !Seller:Title -> ?Seller:Quote -> g=xor -> !Seller:Accept -> end
g -> !Seller:Retry -> m
pool Seller
start -> n=xor -> h=xor "Hint?" -yes-> !Buyer:Hint -> o=xor -> ?Buyer:Title -> !Buyer:Quote -> e=wait
h -no-> o
e -> ?Buyer:Accept -> end
e -> ?Buyer:Retry -> n`, "tell", `"Hint: no"`},

	{"a wait without a flow", `pool Shop
start -> !Buyer:Offer -> e=wait -> ?Buyer:Order -> end
e -> catch/message "Declined" -> end
pool Buyer
start/message ?Shop:Offer -> h=xor -> !Shop:Order -> end
h -> end`, "tell", `Let the event "Declined" wait for it`},

	{"reminders at a task", remindingLibrary + `pool Reader
start/message ?Library:Book -> task "Read" ?Library:Reminder -> !Library:Return -> ?Library:Receipt -> end`,
		"take", `any number, or none, during the task "Read"`},

	{"reminders without a last word", `pool Library
start -> !Reader:Book -> m=xor -> g=wait -> ?Reader:Return -> end
g -> catch/timer -> !Reader:Reminder -> m
pool Reader
start/message ?Library:Book -> ?Library:Reminder -> !Library:Return -> end`, "tell", `"Received: Return"`},

	{"an optional message", `pool Lab
start/message ?Clinic:Sample -> g=xor -> !Clinic:Delay -> m=xor -> !Clinic:Result -> end
g -> m
pool Clinic
start -> !Lab:Sample -> ?Lab:Delay -> ?Lab:Result -> end`, "take", `also wait for "Result"`},

	{"a late reply", bankThatDecides + `pool Client
start -> !Bank:Request -> e=wait -> ?Bank:Loan -> end
e -> ?Bank:Refusal -> end
e -> catch/timer -> task "Give up" -> end`, "take", `after the task "Give up"`},

	{"a listener that takes one question", `pool Customer
start -> !Vendor:Order -> m=xor -> e=wait -> ?Vendor:Pizza -> end
e -> catch/timer -> !Vendor:Question -> ?Vendor:Comfort -> m
pool Vendor
start/message ?Customer:Order -> f=and -> !Customer:Pizza -> end
f -> ?Customer:Question -> !Customer:Comfort -> end`, "take tell", "since another may come"},

	{"each waits for the other", `pool Guest
start -> catch/message "Key" ?Hotel:Key -> send "Pay" !Hotel:Payment -> end
pool Hotel
start -> ?Guest:Payment -> !Guest:Key -> end`, "swap", `Swap the event "Key" and the send task "Pay"`},

	{"each is started by the other", `pool Guest
start/message ?Hotel:Offer -> !Hotel:Booking -> end
pool Hotel
start/message ?Guest:Booking -> !Guest:Offer -> end`, "swap", "start by itself"},
}

func fixed(t testing.TB, options conformance.Options, xml string) (string, *conformance.Result) {
	t.Helper()
	mended, results := conformance.Fix(t.Context(), options, inMemory("model.bpmn", xml))
	require.Len(t, mended, 1, "%v", results[0].Findings)
	require.Len(t, results, 1)
	return string(mended[0].Content), results[0]
}

func editsIn(r *conformance.Result) (kinds, texts string) {
	if r.Repair == nil {
		return "", ""
	}
	for _, edit := range r.Repair.Edits {
		kinds += " " + string(edit.Kind)
		texts += edit.Text + "\n"
	}
	return strings.TrimSpace(kinds), texts
}

func TestEachKindOfFaultIsMended(t *testing.T) {
	t.Parallel()
	for _, c := range repairs {
		t.Run(c.name, func(t *testing.T) {
			broken := sketch.BPMN(c.model)
			mended, result := fixed(t, conformance.Options{}, broken)
			kinds, texts := editsIn(result)
			assert.Equal(t, c.kinds, kinds, texts)
			assert.Contains(t, texts, c.says)
			assert.Equal(t, conformance.ExitPassed, result.ExitCode())
			assert.Empty(t, judge.Whole([]byte(broken), []byte(mended)).Objections)

			again, _ := fixed(t, conformance.Options{}, mended)
			assert.Equal(t, mended, again, "a mended file is sound")
		})
	}
}

func TestASoundFileKeepsItsBytes(t *testing.T) {
	stored, err := os.ReadFile(order.Name)
	require.NoError(t, err)
	crooked := "\uFEFF" + strings.ReplaceAll(string(stored), "\n", "\r\n") + "\x00"
	mended, result := fixed(t, conformance.Options{}, crooked)
	assert.Equal(t, crooked, mended)
	assert.Nil(t, result.Repair)
}

func TestOnlyAllowedEditsAreMade(t *testing.T) {
	guess := sketch.BPMN(bankThatDecides + guessingClient)
	untold := sketch.BPMN(waitingGuest + silentHotel)
	for _, c := range []struct {
		model   string
		options conformance.Options
		kinds   string
	}{
		{guess, conformance.Options{Participant: "client"}, "wait"},
		{guess, conformance.Options{Participant: "Bank"}, ""},
		{guess, conformance.Options{Only: []conformance.EditKind{"take"}}, "take take"},
		{untold, conformance.Options{Participant: "Hotel"}, ""},
		{untold, conformance.Options{Only: []conformance.EditKind{"connect", "wait", "join", "take", "swap"}}, ""},
	} {
		mended, result := fixed(t, c.options, c.model)
		kinds, texts := editsIn(result)
		assert.Equal(t, c.kinds, kinds, texts)
		assert.Equal(t, c.kinds == "", mended == c.model)
		assert.Equal(t, c.kinds == "", result.ExitCode() == conformance.ExitErrors)
	}
	for _, options := range []conformance.Options{{Participant: "Nobody"}, {Only: []conformance.EditKind{"delete"}}} {
		mended, results := conformance.Fix(t.Context(), options, inMemory("model.bpmn", guess))
		assert.Empty(t, mended)
		assert.Equal(t, conformance.ExitUnusable, results[0].ExitCode())
	}
}

// stuckOnASignal has a fault that no edit is for.
const stuckOnASignal = `pool Waiter
start -> catch/signal code:Ready -> throw/signal code:Go -> end
pool Kitchen
start -> catch/signal code:Go -> throw/signal code:Ready -> end
`

func TestWhatCanBeMendedIsWrittenAndTheRestReported(t *testing.T) {
	mended, result := fixed(t, conformance.Options{}, sketch.BPMN(stuckOnASignal+bankThatDecides+guessingClient))
	kinds, _ := editsIn(result)
	assert.Equal(t, "wait", kinds)
	assert.False(t, result.Repair.Passes)
	assert.Equal(t, conformance.ExitErrors, result.ExitCode())
	assert.Contains(t, mended, "eventBasedGateway")
	for _, f := range result.Findings {
		assert.NotContains(t, f.Message, "Client")
	}
}

func TestSafetyIsNotBoughtWithASilencedFinding(t *testing.T) {
	// With unread messages accepted, it would do to stop waiting for the confirmation.
	options := configured(t, "rules: {orphan-message: off}")
	options.Only = []conformance.EditKind{"take"}
	_, result := fixed(t, options, sketch.BPMN(silentHotel+
		"pool Guest\nstart -> !Hotel:Booking -> task ?Hotel:Confirmation -> end"))
	assert.Nil(t, result.Repair)
	assert.Equal(t, conformance.ExitErrors, result.ExitCode())
}

func TestAnAcceptedFaultIsNotMended(t *testing.T) {
	model := sketch.BPMN(waitingGuest + silentHotel)
	mended, result := fixed(t, configured(t, "rules: {deadlock: off}"), model)
	assert.Equal(t, model, mended)
	assert.Equal(t, conformance.ExitPassed, result.ExitCode())
}

func TestAReceiptIsNotPutOffPastTheAnswer(t *testing.T) {
	// Answering first and reading the reminder afterwards would be safe, and keep the order of the sends.
	model := sketch.BPMN(`pool A
start -> m=xor -> e=wait -> ?B:Answer -> !B:Thanks -> end
e -> catch/timer -> !B:Reminder -> m
pool B
start -> ?A:Reminder -> !A:Answer -> ?A:Thanks -> end`)
	mended, _ := fixed(t, conformance.Options{Only: []conformance.EditKind{"swap"}}, model)
	assert.Equal(t, model, mended)
}

func TestAnOrderOfParallelSendsIsKept(t *testing.T) {
	// The call can be sent after the meal, and the guest then takes it first. An interrupting timer would lose that.
	broken := sketch.BPMN(`pool Guest
start -> ?Waiter:Call -> task ?Waiter:Meal -> end
pool Waiter
start -> w=task "Wait" -> !Guest:Meal -> end
boundary/timer continues @w -> !Guest:Call -> end`)
	mended, _ := fixed(t, conformance.Options{}, broken)
	assert.Empty(t, judge.Partial([]byte(broken), []byte(mended)).Objections)
}

func TestAFaultIsNotPushedBeyondTheBound(t *testing.T) {
	// Each offer starts a branch, so the check stops at three. Reading three would look like a repair.
	_, result := fixed(t, conformance.Options{Only: []conformance.EditKind{"take"}}, sketch.BPMN(`pool Agency
start -> m=xor -> !Customer:Offer -> f=and -> m
f -> ?Customer:Booking -> end/terminate
pool Customer
start -> ?Agency:Offer -> !Agency:Booking -> end`))
	assert.Equal(t, conformance.ExitErrors, result.ExitCode())
}

func TestATaskThatAsksGetsAStrictRepair(t *testing.T) {
	_, result := fixed(t, conformance.Options{Strict: true},
		sketch.BPMN(silentHotel+"pool Guest\nstart -> task !Hotel:Booking ?Hotel:Confirmation -> end"))
	assert.Equal(t, conformance.ExitPassed, result.ExitCode(), result.Findings)
}

func TestWarningsThatAreNotLookedForAreNoProgress(t *testing.T) {
	options := conformance.Options{Strict: true, Only: []conformance.EditKind{"swap"}}
	_, result := fixed(t, options, sketch.BPMN(`pool Guest
start -> !Hotel:Booking -> ?Hotel:Confirmation -> !Hotel:Payment -> end
pool Hotel
start/message ?Guest:Booking -> g=xor -> !Guest:Confirmation -> ?Guest:Payment -> end
g -> end`))
	assert.Nil(t, result.Repair)
}

func TestFilesAreMendedTogether(t *testing.T) {
	withBoxes := []string{sketch.BPMN(waitingGuest + "box Hotel"), sketch.BPMN(silentHotel + "box Guest")}
	byName := []string{
		executable("process Guest\nstart -> send ref:Booking -> catch/message ref:Confirmation -> end"),
		executable("process Hotel\nstart/message ref:Booking -> g=xor -> send ref:Confirmation -> end\ng -Full-> end"),
	}
	for _, contents := range [][]string{withBoxes, byName} {
		mended, results := conformance.Fix(t.Context(), conformance.Options{},
			inMemory("guest.bpmn", contents[0]), inMemory("hotel.bpmn", contents[1]))
		kinds, _ := editsIn(results[0])
		assert.Equal(t, "tell", kinds)
		assert.Len(t, results[0].Repair.Files, 2)
		checked := conformance.Check(t.Context(), conformance.Options{Strict: true},
			inMemory("guest.bpmn", mended[0].Content), inMemory("hotel.bpmn", mended[1].Content))
		assert.Equal(t, conformance.ExitPassed, checked[0].ExitCode(), checked[0].Findings)
	}
}

func TestTheRepairDoesNotDependOnTheFileName(t *testing.T) {
	model := sketch.BPMN(waitingGuest + silentHotel)
	one, _ := fixed(t, conformance.Options{}, model)
	other, _ := conformance.Fix(t.Context(), conformance.Options{}, inMemory("elsewhere/other.bpmn", model))
	assert.Equal(t, one, string(other[0].Content))
}

func TestASuggestionStandsUnderItsFinding(t *testing.T) {
	model := sketched(waitingGuest + silentHotel + guessingClient +
		strings.NewReplacer("g=", "b=", "\ng ", "\nb ").Replace(bankThatDecides))
	result := conformance.Check(t.Context(), conformance.Options{Suggest: true}, model)[0]
	assert.Equal(t, conformance.Unsafe, result.Verdict)
	assert.True(t, result.Repair.Passes)
	assert.False(t, result.Repair.Made)
	kinds := map[string]conformance.EditKind{}
	for _, f := range result.Findings {
		if len(f.Repair) > 0 {
			assert.Len(t, f.Repair, 1)
			assert.Equal(t, f.Repair[0].Kind == "tell", f.Repair[0].AddsMessage)
			kinds[strings.Fields(f.Message)[0]] = f.Repair[0].Kind
		}
	}
	assert.Equal(t, map[string]conformance.EditKind{"Guest": "tell", "Client": "wait"}, kinds)

	encoded, err := json.Marshal(result)
	require.NoError(t, err)
	var decoded conformance.Result
	require.NoError(t, json.NewDecoder(bytes.NewReader(encoded)).Decode(&decoded))
	assert.Equal(t, result.Repair.Edits, decoded.Repair.Edits)
}

func TestASearchThatIsStoppedSaysSo(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options := conformance.Options{Suggest: true, Progress: func(activity string) {
		if strings.Contains(activity, "repair") {
			stop()
		}
	}}
	result := conformance.Check(ctx, options, sketched(waitingGuest+silentHotel))[0]
	assert.Nil(t, result.Repair)
	assert.Equal(t, conformance.ExitErrors, result.ExitCode(), "the model is still known to be unsafe")
	assert.Contains(t, result.Findings[len(result.Findings)-1].Message, "The search for a repair stopped")
}

func TestASharedDecisionIsOfferedOnlyIfItHelps(t *testing.T) {
	offer := func(model string) string {
		message := conformance.Check(t.Context(), conformance.Options{}, sketched(model))[0].Findings[0].Message
		_, flag, _ := strings.Cut(message, "--shared-decision ")
		return flag
	}
	assert.Equal(t, "'Bank/Approved?=Client/Granted?'", offer(bankThatDecides+guessingClient))
	for _, client := range []string{
		strings.NewReplacer("-yes->", "-no->", "-no->", "-yes->").Replace(guessingClient),
		strings.Replace(guessingClient, "-yes->", "-ok->", 1),
		strings.Replace(guessingClient, `"Granted?"`, "", 1),
	} {
		assert.Empty(t, offer(bankThatDecides+client), client)
	}
}

func BenchmarkRepairs(inner *testing.B) {
	b := newBench(inner)
	var usual [][]string
	for i, c := range repairs {
		drawn := withLayout(inner, []byte(sketch.BPMN(c.model)))
		usual = append(usual, []string{"fix", b.write(fmt.Sprint(i, ".bpmn"), string(drawn))})
	}
	b.measure("out of stock", []string{"fix", "../testdata/out-of-stock.bpmn"})
	b.measure("slowest kind of fault", usual...)
	// Each of these faults can be mended, in any order, but the signal never comes.
	hopeless := stuckOnASignal
	for i := range 40 {
		n := fmt.Sprint(i)
		numbered := strings.NewReplacer("Guest", "Guest"+n, "Hotel", "Hotel"+n, "g=", "g"+n+"=", "\ng ", "\ng"+n+" ")
		hopeless += numbered.Replace(waitingGuest + silentHotel)
	}
	b.measure("hopeless", []string{"fix", "--timeout", "2s", b.write("hopeless.bpmn", sketch.BPMN(hopeless))})
}
