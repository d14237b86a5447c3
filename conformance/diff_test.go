package conformance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// A version is a sketch whose lines are parted by "; ", or a text after "text:".
func versionOf(name, text string) conformance.File {
	if plain, isText := strings.CutPrefix(text, "text:"); isText {
		return inMemory(name, plain)
	}
	return inMemory(name, sketch.BPMN(strings.ReplaceAll(text, "; ", "\n")))
}

func differenceText(t testing.TB, d *conformance.Difference) string {
	var text strings.Builder
	require.NoError(t, report.WriteDifference(t.Context(), &text, report.Options{}, d))
	return text.String()
}

func kindsOf(d *conformance.Difference) string {
	var kinds []string
	for _, change := range d.Changes {
		kinds = append(kinds, change.Kind)
	}
	return strings.Join(slices.Compact(kinds), " ")
}

// firstOf is "A -B ?C" if A can go first, B cannot, and it is undecided for C.
func firstOf(d *conformance.Difference) string {
	signs := map[conformance.Answer]string{conformance.No: "-", conformance.Undecided: "?"}
	var parties []string
	for _, mix := range d.First {
		parties = append(parties, signs[mix.Works]+mix.Upgraded[0])
	}
	return strings.Join(parties, " ")
}

func orderOf(d *conformance.Difference) string {
	var steps []string
	for _, group := range d.Order {
		steps = append(steps, strings.Join(group, "+"))
	}
	return strings.Join(steps, " ")
}

const (
	asks       = "pool A; start -> !B:ask -> ?B:yes -> end; "
	asksEither = "pool A; start -> !B:ask -> g=wait -> ?B:yes -> end; g -> ?B:no -> end; "
	guesses    = "pool A; start -> !B:ask -> g=xor -> ?B:yes -> end; g -> ?B:no -> end; "
	timesOut   = "pool A; start -> !B:ask -> g=wait -> ?B:yes -> end; g -> catch/timer -> end; "
	getsReply  = `pool A; start -> receive "Get" ?B:_1 -> end; pool B; `
	collects   = "pool B; start -> n=xor -> g=wait -> ?A:_1 -> n; g -> ?A:_2 -> end"
	mayIgnore  = "pool B; start ?A:ask -> x=xor -> !A:yes -> end; x -> end"
	agrees     = "pool B; start ?A:ask -> !A:yes -> end"
	decides    = "pool B; start ?A:ask -> x=xor -> !A:yes -> end; x -> !A:no -> end"
)

var diffCases = []struct {
	name, old, new, config string
	exit                   int
	kinds, first, order    string
	says                   string
}{
	{name: "inner steps", old: asks + agrees,
		new: asks + "pool B; start ?A:ask -> m=xor -> task -> x=xor -> catch/timer -> !A:yes -> end; x -> m"},
	{name: "a decision that is made earlier",
		old: asksEither + "pool B; start ?A:ask -> !Z:log -> x=xor -> !A:yes -> end; x -> !A:no -> end; box Z",
		new: asksEither + "pool B; start ?A:ask -> x=xor -> !Z:log -> !A:yes -> end; " +
			"x -> !Z:log -> !A:no -> end; box Z"},
	{name: "a pool without messages", old: asks + agrees, new: asks + agrees + "; pool C; start -> task -> end"},
	{name: "a new answer", old: asks + agrees, new: asksEither + decides, exit: 1,
		kinds: "message-added party-changed", first: "A -B", order: "A B", says: `B has sent "no"`},
	{name: "an answer less", old: asksEither + decides, new: asks + agrees, exit: 1,
		kinds: "message-lost party-changed", first: "-A B", order: "B A"},
	{name: "a renamed message", old: asks + agrees, new: strings.ReplaceAll(asks+agrees, "yes", "okay"), exit: 1,
		kinds: "message-added message-lost party-changed", first: "-A -B", order: "A+B", says: `in the place of "yes"`},
	{name: "a renamed message that is mapped", old: asks + agrees, new: strings.ReplaceAll(asks+agrees, "yes", "okay"),
		config: "names: {messages: {yes: okay}}"},
	{name: "a renamed pool that is mapped", old: asks + agrees, new: strings.ReplaceAll(asks+agrees, "B", "C"),
		config: "names: {participants: {B: C}}"},
	{name: "a renamed pool", old: asks + agrees, new: strings.ReplaceAll(asks+agrees, "B", "C"),
		says: "warning: C is taken as the old version's B"},
	{name: "renamed steps of an unnamed message",
		old:  `pool A; start -> a=send "Ask" !B:_1 -> end; pool B; b=start "Asked" ?A:_1 -> end`,
		new:  `pool A; start -> a=send "Enquire" !B:_1 -> end; pool B; b=start "Begin" ?A:_1 -> end`,
		says: `note: "Enquire" from A to B is taken as the old version's "Ask"`},
	{name: "a second unnamed flow into a receipt", old: getsReply + `start -> send "Reply" !A:_1 -> end`,
		new:  getsReply + `start -> x=xor -> send "Reply" !A:_1 -> end; x -> send "Hurry" !A:_1 -> end`,
		says: `warning: In the new version, the unnamed flow "Hurry" from B to A is taken as another way`},
	{name: "one of two unnamed flows into a receipt is lost", new: getsReply + `start -> !A:_1 -> end`,
		old: getsReply + `start -> x=xor -> !A:_1 -> end; x -> task -> !A:_1 -> end`, says: "note: In the old version"},
	{name: "a second unnamed flow into a task that needs both", exit: 1,
		old: `pool A; start -> task "Get" ?B:_1 -> end; pool B; start -> send "P" !A:_1 -> end`,
		new: `pool A; start -> task "Get" ?B:_1 ?B:_2 -> end; ` +
			`pool B; start -> send "P" !A:_1 -> send "Q" !A:_2 -> end`,
		kinds: "message-added party-changed", first: "-A -B", order: "A+B"},
	{name: "an unrolled loop of unnamed messages",
		old: "pool A; start -> m=xor -> !B:_1 -> x=xor -> !B:_2 -> end; x -> m; " + collects,
		new: "pool A; start -> !B:_1 -> m=xor -> x=xor -> !B:_2 -> end; x -> !B:_1 -> m; " + collects},
	{name: "unnamed messages that change places",
		old: `pool A; start -> send "P" !B:_1 -> send "Q" !B:_2 -> end; ` +
			`pool B; start -> receive "p" ?A:_1 -> receive "q" ?A:_2 -> end`,
		new: `pool A; start -> send "Q" !B:_2 -> send "P" !B:_1 -> end; ` +
			`pool B; start -> receive "q" ?A:_2 -> receive "p" ?A:_1 -> end`,
		kinds: "order-added order-lost party-changed", first: "A B", order: "A B",
		says: `In the new conversation, "Q" from A to B can come before "P" from A to B,`},
	{name: "the same in a queue", config: "channels: fifo", exit: 1,
		old:   `pool A; start -> !B:p -> !B:q -> end; pool B; start -> ?A:p -> ?A:q -> end`,
		new:   `pool A; start -> !B:q -> !B:p -> end; pool B; start -> ?A:q -> ?A:p -> end`,
		kinds: "order-added order-lost party-changed", first: "-A -B", order: "A+B"},
	{name: "steps that refer to a renamed message", exit: 1,
		old:   `pool A; start -> a=send ref:Pay -> end; pool B; start -> b=receive ref:Pay -> end; flow a b`,
		new:   `pool A; start -> a=send ref:Settle -> end; pool B; start -> b=receive ref:Settle -> end; flow a b`,
		kinds: "message-added message-lost party-changed", first: "-A -B", order: "A+B"},
	{name: "who speaks first", exit: 1,
		old:   "pool A; start -> !B:p -> ?B:q -> end; pool B; start -> ?A:p -> !A:q -> end",
		new:   "pool A; start -> ?B:q -> !B:p -> end; pool B; start -> !A:q -> ?A:p -> end",
		kinds: "order-added order-lost party-changed", first: "-A B", order: "B A"},
	{name: "an open reading stays as it was", exit: 1,
		old:   "pool A; start -> task !B:p ?B:q -> end; pool B; start -> ?A:p -> !A:q -> end",
		new:   "pool A; start -> ?B:q -> !B:p -> end; pool B; start -> task ?A:p !A:q -> end",
		kinds: "order-added order-lost party-changed", first: "-A B", order: "B A"},
	{name: "an open reading that can be as before",
		old: "pool A; start -> ?Z:q -> !Z:p -> end; box Z", new: "pool A; start -> task !Z:p ?Z:q -> end; box Z",
		says: "It is read as the old one is."},
	{name: "a task of another type", exit: 1,
		old: "pool A; start -> send !Z:p ?Z:q -> end; box Z", new: "pool A; start -> receive !Z:p ?Z:q -> end; box Z",
		kinds: "order-added order-lost party-changed", first: "-A Z", order: "Z A"},

	{name: "a guess", old: asksEither + decides, new: guesses + decides, exit: 1,
		kinds: "verdict-changed party-changed", first: "-A", says: `Only the new A can commit itself after "ask"`},
	{name: "a mended guess", old: guesses + decides, new: asksEither + decides,
		kinds: "verdict-changed party-changed", first: "A", order: "A", says: "This is mended: "},
	{name: "a time-out", old: asks + agrees, new: timesOut + agrees, exit: 1,
		kinds: "verdict-changed party-changed", first: "-A", says: `can end after "ask" without waiting for "yes"`},
	{name: "a time-out that is accepted", old: asks + agrees, new: timesOut + agrees,
		config: "rules: {orphan-message: off}", kinds: "verdict-changed party-changed", first: "A", order: "A"},
	{name: "a stuck path", old: asks + agrees, exit: 1,
		new:   asks + "pool B; start ?A:ask -> !A:yes -> x=xor -> j=and -> end; x -> task -> j",
		kinds: "verdict-changed party-changed", first: "-B", says: "can get stuck"},
	{name: "a broken flow", old: asks + agrees, new: asks + agrees + "; flow nowhere nothing", exit: 1,
		says: "[broken-flow]"},
	{name: "the same fault", old: timesOut + agrees, says: "Both versions fail the check",
		new: timesOut + "pool B; start ?A:ask -> task -> !A:yes -> end"},
	{name: "the same fault beside a change",
		old:   timesOut + agrees + "; pool C; start -> !D:p -> !D:q -> end; pool D; start -> ?C:p -> ?C:q -> end",
		new:   timesOut + agrees + "; pool C; start -> !D:q -> !D:p -> end; pool D; start -> ?C:p -> ?C:q -> end",
		kinds: "order-added order-lost party-changed", first: "C", order: "C",
		says: `+ In the new conversation, "q" from C to D can come before "p"`},
	{name: "a rare fault that becomes certain", old: asks + mayIgnore,
		new:  asks + "pool B; start ?A:ask -> end; !A:yes",
		exit: 1, kinds: "party-changed", first: "-B", says: "Both versions have this fault"},
	{name: "the same if it is accepted", old: asks + mayIgnore, new: asks + "pool B; start ?A:ask -> end; !A:yes",
		config: "rules: {deadlock: off}", kinds: "party-changed", first: "B", order: "B"},
	{name: "a change behind a deadlock", exit: 1,
		old:   "pool A; start -> ?B:p -> !B:q -> end; pool B; start -> ?A:q -> !A:p -> end",
		new:   "pool A; start -> ?B:p -> !B:q -> !B:r -> end; pool B; start -> ?A:q -> !A:p -> ?A:r -> end",
		kinds: "message-added party-changed", first: "-A -B"},
	{name: "a fault that two parties mend", old: asks + mayIgnore, new: asksEither + decides, exit: 1,
		kinds: "verdict-changed message-added party-changed", first: "A -B", order: "A B"},
	{name: "a known fault on a new path", exit: 1,
		old: "pool A; start -> x=xor -> !B:fast -> g=wait -> ?B:yes -> end; g -> catch/timer -> end; " +
			"x -> !B:slow -> ?B:yes -> end; " +
			"pool B; start -> w=wait -> ?A:fast -> y=send !A:yes -> end; w -> ?A:slow -> y",
		new: "pool A; start -> x=xor -> !B:fast -> g=wait -> ?B:yes -> end; g -> catch/timer -> end; " +
			"x -> !B:slow -> g; pool B; start -> w=wait -> ?A:fast -> y=send !A:yes -> end; w -> ?A:slow -> y",
		kinds: "party-changed", first: "-A", says: `A sends "slow"`},

	{name: "a new message to a box", old: asks + "box B", exit: 1,
		new:   "pool A; start -> !B:ask -> ?B:yes -> !B:thanks -> end; box B",
		kinds: "message-added party-changed", first: "-A -B", order: "A+B"},
	{name: "a new optional message to a box", old: asks + "box B", exit: 1,
		new:   "pool A; start -> !B:ask -> ?B:yes -> x=xor -> !B:thanks -> end; x -> end; box B",
		kinds: "message-added party-changed", first: "-A B", order: "B A"},
	{name: "a new answer of a box", old: asks + "box B", new: asksEither + "box B", exit: 1,
		kinds: "message-added party-changed", first: "A -B", order: "A B"},
	{name: "another order with a box", old: "pool A; start -> ?B:p -> ?B:q -> end; box B",
		new: "pool A; start -> ?B:q -> ?B:p -> end; box B", says: `warning: A puts "q" from B to A before "p"`,
		kinds: "order-added order-lost party-changed", first: "A B", order: "A B"},
	{name: "another order with a box, in a queue", old: "pool A; start -> ?B:p -> ?B:q -> end; box B", exit: 1,
		new: "pool A; start -> ?B:q -> ?B:p -> end; box B", config: "channels: fifo",
		kinds: "order-added order-lost party-changed", first: "-A -B", order: "A+B"},
	{name: "goods before a box has paid", old: "pool A; start -> ?B:pay -> !B:goods -> end; box B", exit: 1,
		new:   "pool A; start -> !B:goods -> ?B:pay -> end; box B",
		kinds: "order-added order-lost party-changed", first: "A -B", order: "A B"},
	{name: "a new box as a service", old: asks + agrees, exit: 1,
		new:   asks + "pool B; start ?A:ask -> !C:pay -> ?C:paid -> !A:yes -> end; box C",
		kinds: "party-added message-added party-changed", first: "-B C", order: "C B"},
	{name: "a box that is not always called", old: asks + "pool B; start ?A:ask -> !A:yes -> !C:log -> end; box C",
		new:   asks + "pool B; start ?A:ask -> !A:yes -> x=xor -> !C:log -> end; x -> end; box C",
		kinds: "order-added party-changed", first: "B C", order: "B C"},
	{name: "a box that is left in its loop", exit: 1,
		old:    "pool A; start -> m=xor -> x=xor -> !B:item -> m; x -> !B:done -> end; box B",
		config: "limits: {bound: 2}",
		new:    "pool A; start -> !B:item -> x=xor -> !B:done -> end; x -> end; box B",
		kinds:  "order-added order-lost party-changed", first: "-A -B", order: "A+B", says: "B waits"},
	{name: "a reply to a box from two steps", old: `pool A; start -> send "Reply" !B:_1 -> end; box B`,
		new:  `pool A; start -> x=xor -> send "Reply" !B:_1 -> end; x -> send "Reply" !B:_2 -> end; box B`,
		says: `note: In the new version, the unnamed flow "Reply 2" from A to B is taken as another way`},
	{name: "two replies to a box", old: `pool A; start -> send "Reply" !B:_1 -> end; box B`, exit: 1,
		new:   `pool A; start -> send "Reply" !B:_1 -> send "Reply" !B:_2 -> end; box B`,
		kinds: "order-added order-lost party-changed", first: "-A -B", order: "A+B"},
	{name: "either order from a box", old: "pool A; start -> ?B:p -> ?B:q -> end; box B",
		new:   "pool A; start -> f=and -> ?B:q -> j=and -> end; f -> ?B:p -> j; box B",
		kinds: "order-added party-changed", first: "A B", order: "A B"},
	{name: "a guess about a box", old: asksEither + "box B", new: guesses + "box B", exit: 1,
		kinds: "party-changed", first: "-A B", order: "B A", says: "relies on it"},
	{name: "a time-out for a box", old: asks + "box B", new: timesOut + "box B", exit: 1,
		kinds: "order-added party-changed", first: "-A B", order: "B A"},
	{name: "no time-out for a box", old: timesOut + "box B", new: asks + "box B", exit: 1,
		kinds: "order-lost party-changed", first: "-A B", order: "B A", says: "lets it stay silent"},
	{name: "an answer less beside a time-out", old: asksEither + "g -> catch/timer -> end; box B", exit: 1,
		new: timesOut + "box B", kinds: "message-lost party-changed", first: "-A B", order: "B A"},
	{name: "a box that may be late, beside a change",
		old: "pool A; start -> !C:p -> !C:q -> !B:ask -> g=wait -> ?B:yes -> end; g -> catch/timer -> end; box B; " +
			"pool C; start -> ?A:p -> ?A:q -> end",
		new: "pool A; start -> !C:q -> !C:p -> !B:ask -> g=wait -> ?B:yes -> end; g -> catch/timer -> end; box B; " +
			"pool C; start -> ?A:q -> ?A:p -> end",
		kinds: "order-added order-lost party-changed", first: "A C", order: "A C"},
	{name: "a box that is modelled", old: asks + "box B", new: asks + agrees,
		kinds: "party-changed", first: "B", order: "B"},
	{name: "a pool that becomes a box", old: asksEither + decides, new: asksEither + "box B",
		kinds: "party-changed", first: "B", order: "B"},
	{name: "rounds towards a box", old: "pool A; start -> send !B:p -> end; box B", exit: 1,
		new: "pool A; start -> send multi !B:p -> end; box B", kinds: "marker-changed", first: "-A B", order: "B A"},
	{name: "a message between boxes", old: asks + "box B; box C", new: asks + "box B; box C; flow B C note", exit: 1,
		kinds: "message-added party-changed", first: "-B C", order: "C B"},

	{name: "another box in the place of one",
		old: asks + "box B", new: strings.ReplaceAll(asks+"box B", "B", "C"), exit: 1,
		kinds: "party-added party-lost message-added message-lost party-changed", first: "-A -B C", order: "C A B"},
	{name: "a new service", old: asks + agrees, exit: 1,
		new:   asks + "pool B; start ?A:ask -> !C:log -> !A:yes -> end; pool C; start ?B:log -> end",
		kinds: "party-added message-added party-changed", first: "-B C", order: "C B"},
	{name: "a service less", new: asks + agrees, exit: 1,
		old:   asks + "pool B; start ?A:ask -> !C:log -> !A:yes -> end; pool C; start ?B:log -> end",
		kinds: "party-lost message-lost party-changed", first: "B -C", order: "B C"},
	{name: "a service that is started twice", old: asks + agrees,
		new:   "pool A; start -> !B:ask -> !B:ask -> ?B:yes -> ?B:yes -> end; " + agrees,
		kinds: "order-added order-lost party-changed", first: "A", order: "A"},
	{name: "a signal that is not thrown any more", exit: 1,
		old: asks + "pool B; start ?A:ask -> !A:yes -> end/signal code:go; " +
			"pool C; start -> catch/signal code:go -> end",
		new:   asks + agrees + "; pool C; start -> end",
		kinds: "party-changed", first: "-B C", order: "C B"},
	{name: "each can go first, but not both",
		old: "pool A; start -> !B:p -> ?B:q -> end; pool B; start -> !A:q -> ?A:p -> end",
		new: "pool A; start -> ?B:q -> !B:p -> end; pool B; start -> ?A:p -> !A:q -> end", exit: 1,
		kinds: "verdict-changed party-changed", first: "A B", says: "The new version has an error"},
	{name: "two that can go in any order",
		old: "pool A; start -> !B:p -> ?B:q -> end; pool B; start -> !A:q -> ?A:p -> ?C:r -> !C:s -> end; " +
			"pool C; start -> !B:r -> ?B:s -> end",
		new: "pool A; start -> ?B:q -> !B:p -> end; pool B; start -> !A:q -> ?A:p -> !C:s -> ?C:r -> end; " +
			"pool C; start -> !B:r -> ?B:s -> end",
		kinds: "order-added order-lost party-changed", first: "A B", order: "A B", says: "any order works"},
	{name: "a partner that polls for ever", exit: 1,
		old: "pool A; start -> m=xor -> g=wait -> ?B:done -> !B:stop -> end; g -> catch/timer -> !B:poll -> m; " +
			"pool B; start -> !A:done -> n=xor -> h=wait -> ?A:stop -> end; h -> ?A:poll -> n",
		new: "pool A; start -> m=xor -> g=xor -> !B:stop -> end; g -> !B:poll -> m; " +
			"pool B; start -> n=xor -> h=wait -> ?A:stop -> end; h -> ?A:poll -> n",
		kinds: "message-lost party-changed", first: "-A -B", order: "A+B"},

	{name: "choreographies", old: "choreography Talk; start -> A>B:ask -> B>A:yes -> end", exit: 1,
		new:   "choreography Talk; start -> A>B:ask -> x=xor -> B>A:yes -> end; x -> B>A:no -> end",
		kinds: "message-added party-changed", first: "A -B", order: "A B"},
	{name: "a collaboration and its choreography", old: asksEither + decides,
		new: "choreography Talk; start -> A>B:ask -> x=xor -> B>A:yes -> end; x -> B>A:no -> end"},
	{name: "an order that cannot be realised", exit: 1,
		old: "choreography Talk; start -> f=and -> A>B:p -> j=and -> end; f -> C>D:q -> j",
		new: "choreography Talk; start -> A>B:p -> C>D:q -> end", kinds: "verdict-changed order-lost",
		says: "the new one is not realisable"},
	{name: "a choreography that gets stuck", old: "choreography Talk; start -> A>B:p -> end", exit: 1,
		new:   "choreography Talk; start -> x=xor -> A>B:p -> end; x -> y=xor -> j=and -> end; y -> A>B:p -> j",
		kinds: "verdict-changed"},
	{name: "global types", old: "text:A -> B : ask . B -> A : yes . end", exit: 1,
		new:   "text:A -> B : ask . B -> A : {yes . end, no . end}",
		kinds: "message-added party-changed", first: "A -B", order: "A B"},
	{name: "local types", old: "text:A: B!ask; B?yes; end\nB: A?ask; A!yes; end", exit: 1,
		new:   "text:A: B!ask; B?okay; end\nB: A?ask; A!okay; end",
		kinds: "message-added message-lost party-changed", first: "-A -B", order: "A+B"},
	{name: "local types and a drawing", old: "text:A: B!ask; end\nB: A?ask; end", new: asks + agrees, exit: 2},
	{name: "an empty input", old: "text:", new: asks + agrees, exit: 2, says: "name /dev/null"},
	{name: "a limit", old: asks + agrees, new: asksEither + decides, config: "limits: {max-states: 2}", exit: 3},
}

func TestDiff(t *testing.T) {
	for _, c := range diffCases {
		t.Run(c.name, func(t *testing.T) {
			options := configured(t, c.config)
			d := conformance.Diff(t.Context(), options, versionOf("old", c.old), versionOf("new", c.new))
			text := differenceText(t, d)
			const form = "exit %d, changes %q, first %q, order %q"
			assert.Equal(t, fmt.Sprintf(form, c.exit, c.kinds, c.first, c.order),
				fmt.Sprintf(form, d.ExitCode(), kindsOf(d), firstOf(d), orderOf(d)), text)
			assert.Contains(t, text, c.says)
		})
	}
}

func TestDiffKeepsASharedDecision(t *testing.T) {
	version := func(order string) string {
		return `pool A; start -> g=xor "Ok?" -yes-> ?B:p -> ?B:q -> end; g -no-> end; ` +
			`pool B; start -> x=xor "Ok?" -yes-> ` + order + ` -> end; x -no-> end`
	}
	options := conformance.Options{Shared: [][2]string{{"A/Ok?", "B/Ok?"}}}
	d := conformance.Diff(t.Context(), options,
		versionOf("old", version("!A:p -> !A:q")), versionOf("new", version("!A:q -> !A:p")))
	assert.Equal(t, conformance.Safe, d.Old.Verdict)
	assert.Equal(t, "B", firstOf(d), differenceText(t, d))

	options.Shared = [][2]string{{"g", "x"}}
	d = conformance.Diff(t.Context(), options,
		versionOf("old", version("!A:p -> !A:q")), versionOf("new", asks+agrees))
	assert.Contains(t, differenceText(t, d), "The shared decision g=x does not fit new")
	options.Shared = [][2]string{{"no", "such"}}
	d = conformance.Diff(t.Context(), options, versionOf("old", asks+agrees), versionOf("new", asks+agrees))
	assert.Equal(t, conformance.ExitUnusable, d.ExitCode())
}

func TestDiffOfAFileThatIsNewOrDeleted(t *testing.T) {
	absent := conformance.File{Name: "/dev/null"}
	d := conformance.Diff(t.Context(), conformance.Options{}, absent, versionOf("new", asks+agrees))
	assert.Equal(t, "party-added message-added", kindsOf(d))
	assert.Equal(t, conformance.ExitPassed, d.ExitCode())
	d = conformance.Diff(t.Context(), conformance.Options{}, absent, versionOf("new", timesOut+agrees))
	assert.Equal(t, conformance.ExitErrors, d.ExitCode())
	d = conformance.Diff(t.Context(), conformance.Options{}, versionOf("old", timesOut+agrees), absent)
	assert.Equal(t, "party-lost message-lost", kindsOf(d))
	assert.Equal(t, conformance.ExitPassed, d.ExitCode())
	d = conformance.Diff(t.Context(), conformance.Options{}, absent, absent)
	assert.Equal(t, conformance.ExitUnusable, d.ExitCode())
}

func TestDiffGoesByPositionOnlyWithAWarning(t *testing.T) {
	const model = `pool A; start -> send "%s" !B:_1 -> g=wait -> receive "%s" ?B:_2 -> !B:_4 -> end; ` +
		`g -> receive "%s" ?B:_3 -> end; pool B; start ?A:_1 -> x=xor -> %s`
	before := versionOf("old", fmt.Sprintf(model, "Ask", "Good", "Bad", "!A:_2 -> ?A:_4 -> end; x -> !A:_3 -> end"))
	after := fmt.Sprintf(model, "Frage", "Ja", "Nein", "!A:_3 -> end; x -> !A:_2 -> ?A:_4 -> end")
	xml := withOtherIDs([]byte(sketch.BPMN(strings.ReplaceAll(after, "; ", "\n"))), 1)
	d := conformance.Diff(t.Context(), conformance.Options{Strict: true}, before, inMemory("new", xml))
	text := differenceText(t, d)
	assert.Empty(t, d.Changes, text)
	assert.Regexp(t, `warning: "Ja" .* "Good", by its position alone`, text)
	assert.Equal(t, conformance.ExitErrors, d.ExitCode())
}

func wideVersions(family string, width int) (before, after string) {
	system := sketch.Wide(family, sketch.Plain, width)
	before = sketch.BPMN(system.Sketch())
	roles := system.Roles()
	system.Exchange(roles[0], roles[1], "last")
	return before, sketch.BPMN(system.Sketch())
}

func TestDiffOfWideModels(t *testing.T) {
	before, after := wideVersions("shared", 20)
	d := conformance.Diff(t.Context(), conformance.Options{},
		inMemory("old", before), inMemory("new", withOtherIDs([]byte(before), 1)))
	assert.Equal(t, "Nothing has changed for the partners.", d.Summary(), differenceText(t, d))
	d = conformance.Diff(t.Context(), conformance.Options{}, inMemory("old", before), inMemory("new", after))
	assert.Equal(t, conformance.ExitErrors, d.ExitCode(), differenceText(t, d))
	assert.Equal(t, "last", d.Changes[0].Message)

	hub := sketch.Wide("hub", sketch.Plain, 14).Sketch()
	d = conformance.Diff(t.Context(), conformance.Options{},
		versionOf("old", hub), versionOf("new", strings.Replace(hub, " -> ", " -> task -> ", 4)))
	assert.Equal(t, "Nothing has changed for the partners.", d.Summary(), differenceText(t, d))
}

func BenchmarkDiff(b *testing.B) {
	pairs := map[string][2]string{}
	lines := strings.NewReplacer("; ", "\n")
	pairs["booking"] = [2]string{
		sketch.BPMN(lines.Replace(asks + agrees)), sketch.BPMN(lines.Replace(asksEither + decides)),
	}
	for family, width := range map[string]int{"shared": 20, "hub": 10} {
		before, after := wideVersions(family, width)
		pairs[fmt.Sprint(family, "-", width)] = [2]string{before, after}
	}
	for name, pair := range pairs {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				d := conformance.Diff(b.Context(), conformance.Options{},
					inMemory("old", pair[0]), inMemory("new", pair[1]))
				require.Equal(b, conformance.ExitErrors, d.ExitCode())
			}
		})
	}
}
