package conformance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
)

const (
	waitForEachOther = "pool A\nstart -> !B:order -> ?B:key -> !B:pay -> end\n" +
		"pool B\nstart/message ?A:order -> ?A:pay -> !A:key -> end"
	// In mayForget, B may end without the answer that A may wait for.
	mayForget = "pool A\nstart -> !B:order -> a=xor -> ?B:answer -> end\na -> end\n" +
		"pool B\nstart/message ?A:order -> b=xor -> !A:answer -> end\nb -> end"
)

func stuckEndsOf(t *testing.T, xml []byte) (names []string) {
	t.Helper()
	for _, n := range parsed(t, xml).Choreographies[0].Nodes {
		if n.Stuck {
			names = append(names, n.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// endingIn spells out runs of messages from A to B.
func endingIn(ending string, runs ...string) (spelt []string) {
	for _, run := range runs {
		spelt = append(spelt, "A>B:"+strings.ReplaceAll(run, " ", " A>B:")+" "+ending)
	}
	return spelt
}

func TestRunsAreDrawnAsFarAsTheyGo(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		model     string
		showStuck bool
		// runs has those of up to four steps, with their endings as the executor writes them.
		runs, ends []string
	}{
		"each waits for the other": {
			model: waitForEachOther,
			runs:  []string{"A>B:order >:a-unfinished,b-unfinished"},
			ends:  []string{`Stuck: A waits for "key" from B. B waits for "pay" from A.`},
		},
		"a complete run hides the others": {model: mayForget, runs: []string{"A>B:order", "A>B:order B>A:answer"}},
		"the same messages end either way": {
			model: mayForget, showStuck: true,
			runs: []string{
				"A>B:order", "A>B:order >:a-unfinished",
				"A>B:order B>A:answer", "A>B:order B>A:answer >:a-unread-answer",
			},
			ends: []string{`Left over: A never reads "answer".`, `Stuck: A waits for "answer" from B.`},
		},
		"a join": {
			model: "pool A\nstart -> x=xor -> !B:a -> j=and \"Both\" -> end\nx -> j\nbox B",
			runs:  []string{">:a-unfinished", "A>B:a >:a-unfinished"},
			ends:  []string{`Stuck: A waits for a branch of its own at the parallel gateway "Both".`},
		},
		"only a run without messages completes": {
			model: "pool A\nstart -> x=xor -> !B:a -> j=and \"Both\" -> end\nx -> end\ntask -> j\nbox B",
			runs:  []string{"", "A>B:a >:a-unfinished"},
			ends:  []string{`Stuck: A waits for a branch of its own at the parallel gateway "Both".`},
		},
		"reminders without end": {
			model: "pool A\nstart -> g=wait -> ?B:key -> end\ng -> catch/timer -> !B:remind -> g\n" +
				"pool B\nstart -> ?C:go -> ?A:remind -> !A:key -> end\npool C\nstart -> end\n!B:go -> end",
			runs: []string{
				"A>B:remind >:endless", "A>B:remind A>B:remind >:endless", "A>B:remind A>B:remind A>B:remind >:endless",
			},
			ends: []string{`Endless: A waits for "key" from B. B waits for "go" from C. B never reads "remind". ` +
				`A sends "remind" for ever.`},
		},
		"an inclusive block beside another branch": {
			model: "pool A\nstart -> f=and -> o=or -> !B:a -> p=or -> j=and -> k=and \"Both\" -> end\n" +
				"o -> !B:b -> p\nf -> !B:c -> j\ntask -> k\nbox B",
			runs: endingIn(">:a-unfinished", "a c", "c a", "b c", "c b",
				"a b c", "a c b", "b a c", "b c a", "c a b", "c b a"),
			ends: []string{`Stuck: A waits for a branch of its own at the parallel gateway "Both".`},
		},
		"a group that is not stuck": {
			model: waitForEachOther + "\npool C\nstart -> !D:note -> end\nbox D",
			runs: []string{
				"A>B:order C>D:note >:a-unfinished,b-unfinished", "C>D:note A>B:order >:a-unfinished,b-unfinished",
			},
			ends: []string{`Stuck: A waits for "key" from B. B waits for "pay" from A.`},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			options := conformance.Options{ShowStuck: c.showStuck}
			xml, result := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(c.model))
			require.NotNil(t, xml, result.Findings)
			assert.Equal(t, conformance.Partial, result.Fidelity)
			assert.Equal(t, conformance.ExitErrors, result.ExitCode())
			assert.Equal(t, c.ends, stuckEndsOf(t, xml))
			assert.NotContains(t, string(xml), "It covers runs")
			runs, err := executor.ChoreographyWithEndings(xml)
			require.NoError(t, err)
			assert.ElementsMatch(t, c.runs, runs.Complete(4))
			wellDrawn(t, xml, name)
			lawful(t, xml, name)
		})
	}
}

func TestStuckEndsShowInEachFormatOrItIsRefused(t *testing.T) {
	t.Parallel()
	convert := func(options conformance.Options, to conformance.Format, model string) (string, []string) {
		output, result := conformance.Convert(t.Context(), options, to, sketched(model))
		assert.Equal(t, conformance.ExitErrors, result.ExitCode())
		return string(output), rulesOf(result)
	}
	for _, format := range []conformance.Format{"svg", "html", "mermaid", "pnml", "dot"} {
		output, _ := convert(conformance.Options{}, format, waitForEachOther)
		assert.Regexp(t, `Stuck(:|#58;) A`, output, format)
	}
	output, _ := convert(conformance.Options{Stage: conformance.TransitionStage}, "dot", waitForEachOther)
	assert.Contains(t, output, "Stuck: A")
	output, rules := convert(conformance.Options{}, "global", waitForEachOther)
	assert.Empty(t, output)
	assert.Contains(t, rules, "not-expressible")
	output, rules = convert(conformance.Options{ShowStuck: true}, "global", mayForget)
	assert.NotEmpty(t, output)
	assert.Contains(t, rules, "approximation")
}

func TestADiagramWithStuckEndsIsNoProtocol(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	xml, _ := conformance.Convert(t.Context(), none, conformance.BPMN, sketched(waitForEachOther))
	redrawn, result := conformance.Convert(t.Context(), none, conformance.BPMN, inMemory("stuck.bpmn", xml))
	assert.Equal(t, conformance.No, result.Realisable)
	assert.Equal(t, stuckEndsOf(t, xml), stuckEndsOf(t, redrawn))
	pools, result := conformance.Project(t.Context(), none, conformance.BPMN, inMemory("stuck.bpmn", xml))
	assert.Nil(t, pools)
	assert.Equal(t, []string{"deadlock"}, rulesOf(result))
	onlyOrders := sketched("pool A\nstart -> !B:order -> end\npool B\nstart/message ?A:order -> end")
	result = conformance.Conform(t.Context(), none, onlyOrders, inMemory("stuck.bpmn", xml))
	assert.Equal(t, conformance.No, result.Conforms)

	all := conformance.Options{ShowStuck: true}
	xml, _ = conformance.Convert(t.Context(), all, conformance.BPMN, sketched(mayForget))
	result = conformance.Conform(t.Context(), none, sketched(mayForget), inMemory("stuck.bpmn", xml))
	assert.Equal(t, conformance.Yes, result.Conforms, "the runs that complete are the same")
	assert.Equal(t, conformance.ExitErrors, result.ExitCode())
}

func TestTooManyStuckRunsAreLeftOutWithAReason(t *testing.T) {
	t.Parallel()
	var model strings.Builder
	model.WriteString("pool A\nstart -> ?C:done -> end\n")
	model.WriteString("pool C\nstart -> fork=and\njoin=and -> x=xor -> end\nx -> !A:done -> end\n")
	for i := range 12 {
		fmt.Fprintf(&model, "fork -> !D:m%d -> join\n", i)
	}
	options := conformance.Options{ShowStuck: true, MaxStates: 3000}
	xml, result := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(model.String()+"box D"))
	require.NotNil(t, xml, result.Findings)
	assert.Empty(t, stuckEndsOf(t, xml))
	assert.Contains(t, fmt.Sprint(result.Findings), "they are too many to draw")
}
