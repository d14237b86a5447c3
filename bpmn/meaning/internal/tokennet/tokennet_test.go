package tokennet

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// byName lets each node send the words of its name, in any order.
type byName struct{}

func (byName) Phases(n *flow.Node, _ flow.CallStack) (before, after []Phase) {
	var sends []Action
	for word := range strings.FieldsSeq(n.Name) {
		message := cfsm.Interaction{Label: cfsm.Label(word)}
		sends = append(sends, Action{Kind: cfsm.Send, Message: message, Node: n})
	}
	if sends == nil {
		return nil, nil
	}
	return []Phase{{Actions: sends}}, nil
}

func (byName) Decision(n *flow.Node, branch *flow.SequenceFlow) Action {
	return LocalDecision(n, branch)
}

func play(t *testing.T, text string, options Options) *StateSpace {
	t.Helper()
	doc := fixture.Read(t, "pool A\n"+text)
	p := doc.Processes[0]
	space, err := Play(lts.Budget{}, flow.New(nil, doc, &p.Element, &p.Graph), byName{}, options)
	require.NoError(t, err)
	return space
}

// runs lists the complete runs of up to four messages.
func runs(t *testing.T, space *StateSpace) string {
	t.Helper()
	var moves *lts.Automaton
	if space.Threads == nil {
		moves = &space.Automaton
	} else {
		var err error
		moves, err = space.Threads.Flatten(lts.Budget{})
		require.NoError(t, err)
	}
	return strings.Join(fixture.Runs(t, moves, 4, func(move lts.Label) string {
		return string(space.Net.Action(int(move)).Message.Label)
	}), " | ")
}

// elements has a case for each element that this package gives a meaning.
var elements = []struct{ name, sketch, runs string }{
	{"sequence", `start -> task "a" -> task "b" -> end`, "a b"},
	{"several messages", `start -> task "a b" -> task "c"`, "a b c | b a c"},
	{"start events are alternatives", `start "a"; start "b"`, "a | b"},
	{"sources start together", `task "a"; task "b"`, "a b | b a"},
	{"exclusive gateway", `start -> x=xor -> task "a"; x -> task "b"`, "a | b"},
	{"event-based gateway", `start -> x=wait -> catch "a"; x -> catch/timer -> task "b"`, "a | b"},
	{"parallel gateway", `start -> f=and -> task "a" -> j=and -> task "c"; f -> task "b" -> j`, "a b c | b a c"},
	{
		"inclusive gateway", `start -> f=or -> task "a" -> j=or -> task "c"; f -> task "b" -> j`,
		"a b c | a c | b a c | b c",
	},
	{"conditional and default flow", `start -> t=task -?-> task "a"; t -*-> task "b"`, "a | b"},
	{"loop", `start -> task "a" loop`, "a | a a | a a a | a a a a"},
	{"loop that tests first", `start -> task "a" while -> task "b"`, "a a a b | a a b | a b | b"},
	{"multi-instance", `start -> task "a" multi`, "a"},
	{"sub-process", `start -> s=sub -> task "c"; task "a" in:s; task "b" in:s`, "a b c | b a c"},
	{"ad-hoc", `start -> s=adhoc -> task "c"; task "a" in:s; task "b" in:s`, "a b c | a c | b a c | b c | c"},
	{"a task ends with its message", `start -> t=task "a" -> task "b"; boundary/timer "x" @t`, "a b | x"},
	{"a sub-process does not", `start -> s=sub -> task "b"; task "a" in:s; boundary/timer "x" @s`, "a b | a x | x"},
	{"one-off timer", `start -> t=task "a"; boundary/timer continues "x" @t`, "a | a x | x a"},
	{
		"cyclic timer", `start -> t=task "a"; boundary/timer cycle continues "x" @t`,
		"a | a x | x a | x a x | x x a | x x a x | x x x a",
	},
	{"counted timer", `start -> t=task "a"; boundary/timer times:2 continues "x" @t`, "a | a x | x a | x a x | x x a"},
	{"loop maximum", `start -> task "a" loop max:2`, "a | a a"},
	{"loop maximum with a test first", `start -> task "a" while max:1 -> task "b"`, "a b | b"},
	{"completion quantity", `start -> task "a" gives:2 -> task "b"`, "a b b"},
	{"start quantity", `start -> task "a" gives:2 -> task "b" needs:2`, "a b"},
	{"a message end event ends a sub-process", `start -> s=sub; start in:s -> end "a"; boundary/timer "x" @s`, "a | x"},
	{"a handler waits for the start", `start "a" -> end "b"; h=sub handler; start/timer "x" in:h`, "a b | a x"},
	{
		"a handler's round includes its border",
		`start -> end "a"; h=sub handler "y"; start/timer cycle continues "x" in:h`,
		"a | a x y | x a y | x y a",
	},
	{"event sub-process", `start -> task "a"; h=sub handler; start/timer "x" in:h`, "a | a x | x"},
	{"terminate", `start -> f=and -> task "a" -> end/terminate; f -> task "b"`, "a | a b | b a"},
	{"uncaught error", `start -> s=sub -> task "b"; task "a" in:s -> end/error`, "a"},
	{
		"the error's code goes before a catch-all",
		`start -> s=sub; task "a" in:s -> end/error code:E
		 boundary/error @s -> task "any"; boundary/error code:E @s -> task "e"`,
		"a e | any",
	},
	{
		"an escalation lets its thrower go on",
		`start -> s=sub; start in:s -> throw/escalation -> task "a"; boundary/escalation continues @s -> task "x"`,
		"a x | x a",
	},
}

func TestElements(t *testing.T) {
	for _, c := range elements {
		t.Run(c.name, func(t *testing.T) {
			for _, reduction := range []game.Reduction{game.Unreduced, game.ReduceSteps, game.ReduceDecisions} {
				space := play(t, strings.ReplaceAll(c.sketch, ";", "\n"), Options{Reduction: reduction})
				assert.Equal(t, c.runs, runs(t, space), "reduction %d", reduction)
			}
		})
	}
}

func TestASecondStartIsQueued(t *testing.T) {
	const text = "start -> f=and -> s=sub\nf -> s\ntask \"a\" in:s -> task \"b\""
	for _, options := range []Options{OptionsFor(t.Context(), cfsm.Options{}), alwaysThreads()} {
		space := play(t, text, options)
		assert.Equal(t, "a b a b", runs(t, space))
		queued := space.Queued()
		require.Len(t, queued, 1)
		assert.Equal(t, "s", queued[0].ID)
	}
}

func alwaysThreads() Options {
	return Options{Reduction: game.ReduceDecisions, Threads: true, Trial: &Trial{}}
}

func TestThreadsKeepTheRunsOfEachElement(t *testing.T) {
	cut := 0
	for _, element := range elements {
		space := play(t, strings.ReplaceAll(element.sketch, "; ", "\n"), alwaysThreads())
		assert.Equal(t, element.runs, runs(t, space), element.name)
		if space.Threads != nil {
			cut++
		}
	}
	assert.Greater(t, cut, len(elements)/3)
}

func block(gateway string, branches int) string {
	text := fmt.Sprintf("s=start -> f=%s\nj=%[1]s -> end\n", gateway)
	for i := range branches {
		text += fmt.Sprintf("f -> t%d=task \"m%d\" -> j\n", i, i)
	}
	return text
}

func TestAnInclusiveSplitOfAnyWidthIsExact(t *testing.T) {
	const branches = maxListedFlows + 1
	for _, options := range []Options{{Reduction: game.ReduceDecisions}, alwaysThreads()} {
		var unfinished, complete int
		space := play(t, block("or", branches), options)
		messages := func(move lts.Label) lts.Label {
			if a := space.Net.Action(int(move)); a.IsMessage() {
				return lts.Label(a.Node.Line)
			}
			return lts.Tau
		}
		var all *lts.Automaton
		var err error
		if space.Threads != nil {
			all, err = space.Threads.Relabel(messages).Flatten(lts.Budget{})
		} else {
			all, err = space.Relabel(messages).Minimal(lts.Budget{})
		}
		require.NoError(t, err)
		for _, final := range all.Final {
			if final {
				complete++
			} else {
				unfinished++
			}
		}
		assert.Equal(t, 1<<branches-1, complete, "it may end after any messages")
		assert.Equal(t, 1, unfinished, "but not before the first")
	}
}

func TestOnlyWideNetsAreCutIntoThreads(t *testing.T) {
	options := OptionsFor(t.Context(), cfsm.Options{})
	assert.Nil(t, play(t, block("and", 7), options).Threads)
	for name, sketch := range map[string]string{
		"wide":               block("and", 30),
		"inclusive":          block("or", 30),
		"messages of a task": `start -> task "a b c d e f g h i j k l m n o p q r s t u v w x y z"`,
		"a shared message":   block("and", 30) + `f -> task "m0" -> j`,
		"a thread beside it": block("and", 30) + `s -> task "other"`,
		"an escape":          block("and", 30) + `t0 -> end/terminate`,
		"an interruption":    block("and", 30) + "h=sub handler\nstart/timer in:h",
	} {
		threads := play(t, sketch, options).Threads
		require.NotNil(t, threads, name)
		assert.Less(t, len(slices.Concat(threads.Markings...)), 200, name)
	}
}

func TestBlocked(t *testing.T) {
	const stuck = "start -> s=sub\nstart in:s -> x=xor -> task -> j=and -> end\nx -> task -> j\n"
	for text, blocked := range map[string]bool{
		stuck: true,
		stuck + "boundary/timer cycle continues @s -> end":      true,
		stuck + "boundary/error @s -> end":                      true,
		stuck + "boundary/timer @s -> s":                        true,
		stuck + "boundary/timer @s -> end":                      false,
		"start -> m=xor -> f=and -> task -> j=and -> m\nf -> j": false,
		"start -> task needs:2":                                 true,
	} {
		for _, reduction := range []game.Reduction{game.Unreduced, game.ReduceDecisions} {
			assert.Equal(t, blocked, slices.Contains(play(t, text, Options{Reduction: reduction}).Blocked, true), text)
		}
	}
}

func TestMergesWithoutAJoin(t *testing.T) {
	for text, step := range map[string]string{
		"start -> f=and -> task -> m=xor -> t=task\nf -> task -> m":                  "t",
		"start -> f=or -> task -> t=task\nf -> task -> t":                            "t",
		"start -> f=task -> task -> t=end/message\nf -> t":                           "t",
		"start -> f=and -> task -> j=and -> m=xor -> t=task\nf -> task -> j\nf -> m": "t",
		"start -> f=and -> x=xor -> j=and -> m=xor -> t=task\nx -> m\nf -> j":        "",
		"start -> f=and -> task -> m=xor -> end\nf -> task -> m":                     "",
		"start -> f=task -?-> task -> t=task\nf -?-> t":                              "",
		"start -> f=and -> task -> t=task needs:2\nf -> t":                           "",
		"start -> m=xor -> f=and -> task -> j=and -> x=xor -> m\nf -> j\nx -> end":   "",
	} {
		for _, options := range []Options{{}, {Reduction: game.ReduceDecisions}, alwaysThreads()} {
			got := ""
			for _, merge := range play(t, text, options).Merges() {
				got += merge.Step.ID
			}
			assert.Equal(t, step, got, text)
		}
	}
}
