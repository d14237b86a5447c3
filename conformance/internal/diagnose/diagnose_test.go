package diagnose

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func systemOf(t *testing.T, text string) *model.System {
	t.Helper()
	inputs, err := input.ParseAll(t.Context(), []input.File{{Name: "f", Content: strings.NewReader(sketch.BPMN(text))}})
	require.NoError(t, err)
	selection, err := input.One(inputs, "")
	require.NoError(t, err)
	system, err := model.ReadSystem(t.Context(), work.Settings{}, selection, nil)
	require.NoError(t, err)
	return system
}

func TestTypicalMistakesGetTheirOwnExplanation(t *testing.T) {
	const answers = "pool B\nstart -> h=xor -> !A:yes -> end\nh -> !A:no -> end\n"
	for explanation, text := range map[string]string{
		"It comes too late": "pool A\nstart -> g=wait -> ?B:yes -> end\ng -> catch/timer -> end\n" +
			"pool B\nstart -> !A:yes -> end",
		"Two pools each decide": "pool A\nstart -> g=xor -> ?B:yes -> end\ng -> ?B:no -> end\n" + answers,
		"All flows out of one step": "pool A\nstart -> g=wait -> ?B:yes -> end\ng -> ?B:no -> end\n" +
			"pool B\nstart -> send !A:yes !A:no -> end",
		"has to send first":             "pool A\nstart -> ?B:x -> !B:y -> end\npool B\nstart -> ?A:y -> !A:x -> end",
		"sent twice but read only once": "pool A\nstart -> !B:x -> !B:x -> end\npool B\nstart -> ?A:x -> end",
		"must be merged":                "pool A\nstart -> g=xor -> j=and -> end\ng -> task -> j",
	} {
		system := systemOf(t, text)
		examples := system.Analysis.Safety(t.Context()).Counterexamples
		require.NotEmpty(t, examples, text)
		cause := Counterexample(system, examples[0])
		assert.Contains(t, cause.Findings[0].Message, explanation)
		assert.NotContains(t, cause.Brief, explanation)
	}
}

func TestARunIsToldInTheDrawingsNames(t *testing.T) {
	system := systemOf(t, "pool A\nstart -> !B:ask -> ?B:answer -> end\n"+
		"pool B\nstart -> ?A:ask -> g=xor \"Known?\" -yes-> !A:answer -> end\ng -no-> end")
	cause := Counterexample(system, system.Analysis.Safety(t.Context()).Counterexamples[0])
	var texts []string
	for _, step := range cause.Findings[0].Trace {
		texts = append(texts, step.Text)
	}
	expected := []string{
		`A sends "ask" to B`, `B receives "ask" from A`, `B takes "no" at the exclusive gateway "Known?"`,
	}
	assert.Equal(t, expected, texts)
	assert.Equal(t, []string{"A"}, cause.Findings[0].Stuck)
}

func TestInspections(t *testing.T) {
	for says, text := range map[string]string{
		"A can never finish":                 "pool A\nstart -> m=xor -> !B:tick -> m\nbox B",
		`"lost" from A to B is never`:        "pool A\nstart -> !B:x -> end\n!B:lost -> end\nbox B",
		"no conversation to check":           "pool A\nstart -> end\nbox B",
		`pile up at the task that sends "x"`: "pool A\nstart -> m=xor -> f=and -> m\nf -> !B:x -> end\nbox B",
	} {
		system := systemOf(t, text)
		var messages []string
		for _, cause := range Inspect(system, system.Analysis.Safety(t.Context())) {
			messages = append(messages, cause.Findings[0].Message)
		}
		assert.Contains(t, strings.Join(messages, "\n"), says)
	}
}

// inSequence makes a machine that takes the steps one after another.
func inSequence(role cfsm.Role, steps ...cfsm.Transition) *cfsm.Machine {
	machine := &cfsm.Machine{Role: role}
	for i, step := range steps {
		step.To = i + 1
		machine.States = append(machine.States, cfsm.State{Out: []cfsm.Transition{step}})
	}
	machine.States = append(machine.States, cfsm.State{Rest: true})
	return machine
}

func TestAPoolThatWaitsForASignalIsExplained(t *testing.T) {
	event := &cfsm.Origin{ID: "t", Kind: "throw event", Name: "Open"}
	throw := cfsm.Transition{Kind: cfsm.Throw, Label: "go", Origin: event}
	catch := cfsm.Transition{Kind: cfsm.Catch, Label: "go"}
	send := cfsm.Transition{Kind: cfsm.Send, Peer: "A", Label: "x"}
	receive := cfsm.Transition{Kind: cfsm.Receive, Peer: "B", Label: "x"}
	for says, machines := range map[string][]*cfsm.Machine{
		`A throws "go" at the throw event "Open" before B waits for it`: {
			inSequence("A", throw), inSequence("B", cfsm.Transition{Occasion: cfsm.Awaited}, catch),
		},
		"A, which would throw it, is stuck too": {inSequence("A", receive, throw), inSequence("B", catch, send)},
	} {
		system := &model.System{Cast: &meaning.Cast{}, Machines: &cfsm.System{Machines: machines}}
		analysis, err := cfsm.NewAnalysis(system.Machines, cfsm.Options{})
		require.NoError(t, err)
		first := Counterexample(system, analysis.Safety(t.Context()).Counterexamples[0]).Findings[0]
		assert.Contains(t, first.Message, `B waits for the signal "go", which never comes.`)
		assert.Contains(t, first.Message, says)
		assert.Contains(t, first.Elements, "t")
	}
}

func TestARunShowsThrowsAndCatches(t *testing.T) {
	thrower := inSequence("A", cfsm.Transition{Kind: cfsm.Throw, Label: "go"})
	catcher := inSequence("B", cfsm.Transition{Kind: cfsm.Catch, Label: "go"})
	steps := trace(&model.System{}, []cfsm.Step{
		{Machine: thrower, Transition: &thrower.States[0].Out[0]},
		{Machine: catcher, Transition: &catcher.States[0].Out[0]},
	})
	require.Len(t, steps, 2)
	assert.Equal(t, `A throws the signal "go"`, steps[0].Text)
	assert.Equal(t, `B catches the signal "go"`, steps[1].Text)
}
