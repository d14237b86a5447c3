package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

var processName = regexp.MustCompile(`(<(?:\w+:)?process) id="[^"]*" name=`)

// executable writes a sketch of one process as engines keep it: its name becomes its id.
func executable(text string) string {
	return processName.ReplaceAllString(sketch.BPMN(text), "$1 id=")
}

func deployed(sketches ...string) (files []conformance.File) {
	for i, text := range sketches {
		files = append(files, inMemory(fmt.Sprintf("%d.bpmn", i), executable("process "+text)))
	}
	return files
}

const (
	asking    = "guest\nstart -> send ref:ask -> receive ref:answer -> end"
	answering = "hotel\nstart/message ref:ask -> end/message ref:answer"
	waiting   = "hen\nstart -> receive ref:egg -> send ref:chick -> end"
	alsoWaits = "nest\nstart -> receive ref:chick -> send ref:egg -> end"
)

func TestPartsThatNeverTalkAreReportedApart(t *testing.T) {
	files := deployed(asking, waiting, answering, alsoWaits)
	results := conformance.CheckTogether(t.Context(), conformance.Options{}, files...)
	require.Len(t, results, 2)
	assert.Equal(t, conformance.Safe, results[0].Verdict)
	assert.Empty(t, results[0].Findings)
	assert.Equal(t, []string{"2.bpmn"}, results[0].Joined)
	assert.Equal(t, conformance.Unsafe, results[1].Verdict)
}

func TestAStuckPartHidesNoOtherFromTheDiagram(t *testing.T) {
	files := deployed(asking, waiting, answering, alsoWaits)
	output, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, files...)
	assert.Equal(t, conformance.ExitErrors, result.ExitCode())
	assert.Equal(t, conformance.Partial, result.Fidelity)
	assert.Equal(t, []string{"guest>hotel ask", "hotel>guest answer"}, messagesIn(t, output))
	assert.Contains(t, fmt.Sprint(result.Findings), "leaves out 1.bpmn")

	files = deployed(asking, waiting, answering, alsoWaits)
	output, _ = conformance.Convert(t.Context(), conformance.Options{ShowStuck: true}, conformance.BPMN, files...)
	assert.Subset(t, messagesIn(t, output), []string{"guest>hotel ask", "hotel>guest answer"})
	assert.Len(t, stuckEndsOf(t, output), 1)
}

func TestASlipInANameIsFoundAcrossParts(t *testing.T) {
	files := deployed("shop\nstart -> send ref:orderPaid -> end", "store\nstart/message ref:orderPayed -> end")
	results := conformance.CheckTogether(t.Context(), conformance.Options{}, files...)
	require.Len(t, results, 2)
	assert.Contains(t, rulesOf(results[0]), "doubtful-assumption")
	assert.Contains(t, fmt.Sprint(results[0].Findings), `"orderPayed"`)
}

func TestTheOrderOfTheFilesChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shuffled := func() []conformance.File {
		files := deployed(asking, waiting, answering, alsoWaits, "Process_1\nstart -> send ref:x -> end",
			"Process_1\nstart/message ref:x -> send ref:y -> end", "a\nreceive ref:y", "b\nreceive ref:y")
		random.Shuffle(len(files), func(i, j int) { files[i], files[j] = files[j], files[i] })
		return files
	}
	var options conformance.Options
	output, result := conformance.Convert(t.Context(), options, conformance.BPMN, shuffled()...)
	assert.Contains(t, messagesIn(t, output), "Process_1 (4.bpmn)>Process_1 (5.bpmn) x")
	parts := conformance.CheckTogether(t.Context(), options, shuffled()...)
	whole := conformance.Check(t.Context(), options, shuffled()...)
	for range 5 {
		otherOutput, otherResult := conformance.Convert(t.Context(), options, conformance.BPMN, shuffled()...)
		assert.Equal(t, string(output), string(otherOutput))
		assert.Equal(t, result, otherResult)
		assert.Equal(t, parts, conformance.CheckTogether(t.Context(), options, shuffled()...))
		assert.Equal(t, whole, conformance.Check(t.Context(), options, shuffled()...))
	}
}

func TestProcessesOfOneParticipant(t *testing.T) {
	const desk = "desk\nstart/message ref:ask -> send ref:check -> end"
	const office = "office\nstart/message ref:check -> end/message ref:answer"
	options := configured(t, "participants: {Hotel: [desk, office]}")
	output, result := conformance.Convert(t.Context(), options, conformance.BPMN, deployed(asking, desk, office)...)
	require.Equal(t, conformance.ExitPassed, result.ExitCode(), result.Findings)
	assert.Equal(t, []string{"guest>Hotel ask", "Hotel>guest answer"}, messagesIn(t, output))

	conform := func(options conformance.Options) *conformance.Result {
		files := append(deployed(asking, desk, office), inMemory("agreed", output))
		return conformance.Conform(t.Context(), options, files...)
	}
	assert.Equal(t, conformance.Yes, conform(options).Conforms)
	assert.Equal(t, conformance.No, conform(conformance.Options{}).Conforms)
	bisimilar := options
	bisimilar.Relation = conformance.Bisimilar
	assert.Equal(t, conformance.Invalid, conform(bisimilar).Verdict)

	forgetful := strings.Replace(desk, "send ref:check -> end", "g=xor -> send ref:check -> end\ng -> end", 1)
	result = conformance.Check(t.Context(), options, deployed(asking, forgetful, office)...)[0]
	assert.Equal(t, conformance.Unsafe, result.Verdict, "what happens inside a participant is still checked")
}

func TestWiringThatCannotBeUsed(t *testing.T) {
	for yaml, want := range map[string]string{
		"elements: {a: {}}":              "config:2: say what a sends",
		"elements: {a: {send: x}}":       `did you mean "sends"`,
		"participants: {A: []}":          "list the processes of A",
		"participants: {A: [p], B: [P]}": "P belongs to A already",
	} {
		_, err := conformance.LoadConfig(inMemory("config", "version: 1\n"+yaml))
		assert.ErrorContains(t, err, want)
	}
}

func TestTheProjectsOfTheCorpusShowEveryMessage(t *testing.T) {
	for folder, messages := range map[string]int{
		"ping": 3, "ping-pong": 3, "feasibility": 5, "data-sharing": 5, "update-resources": 1,
	} {
		files, _, err := conformance.Gather(conformance.File{Name: corpus(t, "dsf/"+folder)[0]})
		require.NoError(t, err)
		output, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, files...)
		require.NotNil(t, output, "%s: %v", folder, result.Findings)
		assert.Len(t, messagesIn(t, output), messages, folder)
	}
}

// messagesIn lists the different messages of a diagram, as "from>to name", in the order of its tasks.
func messagesIn(t *testing.T, xml []byte) (messages []string) {
	t.Helper()
	doc := parsed(t, xml)
	names := map[string]string{}
	for _, p := range doc.Choreographies[0].Participants {
		names[p.ID] = p.Name
	}
	for _, m := range doc.Messages {
		names[m.ID] = m.Name
	}
	for _, f := range doc.Choreographies[0].MessageFlows {
		names[f.ID] = names[f.Source] + ">" + names[f.Target] + " " + names[f.Message]
	}
	for task := range doc.Choreographies[0].AllNodes {
		for _, id := range task.MessageFlows {
			if !slices.Contains(messages, names[id]) {
				messages = append(messages, names[id])
			}
		}
	}
	return messages
}

func TestASharedCalleeIsReviewedOnce(t *testing.T) {
	files := deployed("a\nstart -> call calls:plog -> end", "b\nstart -> call calls:plog -> end")
	files = append(files, inMemory("log.bpmn", sketch.BPMN("process log\nstart -> end\ntask \"Stray\"")))
	result := conformance.Check(t.Context(), conformance.Options{}, files...)[0]
	assert.Equal(t, 1, strings.Count(fmt.Sprint(result.Findings), `"Stray" has no incoming`), result.Findings)
}
