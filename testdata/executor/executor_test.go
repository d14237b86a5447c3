package executor_test

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

var route = regexp.MustCompile(`\S+>\S+?:`)

// listed gives the complete runs by the names of their messages.
func listed(runs *executor.Runs, depth int) string {
	all := runs.Complete(depth)
	for i, run := range all {
		all[i] = cmp.Or(route.ReplaceAllString(run, ""), "nothing")
	}
	slices.Sort(all)
	return strings.Join(all, " | ")
}

// example is a sketch with the lines after it that start with "=", by their first word.
type example struct {
	xml      []byte
	expected map[string]string
}

func parse(block string) example {
	text, rest, _ := strings.Cut(block, "\n= ")
	e := example{expected: map[string]string{}}
	for line := range strings.SplitSeq(strings.TrimSpace(rest), "\n= ") {
		key, value, _ := strings.Cut(line, " ")
		e.expected[key] = value
	}
	xml := sketch.BPMN(text)
	if old, replacement, found := strings.Cut(e.expected["replace"], " => "); found {
		xml = strings.ReplaceAll(xml, old, replacement)
	}
	e.xml = []byte(xml)
	return e
}

func TestExamples(t *testing.T) {
	t.Parallel()
	content, err := os.ReadFile("examples.txt")
	require.NoError(t, err)
	for _, block := range strings.Split(string(content), "\n== ")[1:] {
		name, rest, _ := strings.Cut(block, "\n")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			parse(rest).verify(t)
		})
	}
}

func (e example) verify(t *testing.T) {
	t.Helper()
	depth, err := strconv.Atoi(cmp.Or(e.expected["depth"], "8"))
	require.NoError(t, err)
	if want, isChoreography := e.expected["drawn"]; isChoreography {
		runs, err := executor.Choreography(e.xml)
		require.NoError(t, err)
		assert.Equal(t, want, listed(runs, depth))
		return
	}
	options := executor.Options{Channels: executor.Channels(e.expected["channels"])}
	options.SendFirst = strings.Fields(e.expected["send-first"])
	if one, other, found := strings.Cut(e.expected["shared"], " "); found {
		options.Shared = [][2]string{{one, other}}
	}
	outcome, err := executor.Collaboration(e.xml, options)
	require.NoError(t, err)
	if want, isOpen := e.expected["readings"]; isOpen {
		readings, err := executor.Readings(e.xml, options)
		require.NoError(t, err)
		require.Equal(t, want, strconv.Itoa(len(readings)), "readings")
		outcome = readings[0]
	}
	_, mute := e.expected["mute"]
	_, broken := e.expected["broken"]
	assert.Equal(t, mute, outcome.Mute, "mute")
	assert.Equal(t, broken, len(outcome.Broken) > 0, "broken")
	for key, want := range e.expected {
		switch key {
		case "safe", "unsafe", "beyond":
			assert.EqualValues(t, key, outcome.Verdict, outcome.Fault)
			assert.Contains(t, outcome.Fault, want)
		case "runs":
			assert.Equal(t, want, listed(outcome.SynchronousRuns(), depth))
		case "sends":
			assert.Equal(t, want, listed(outcome.SendOrderRuns(), depth))
		case "order":
			assert.EqualValues(t, want, outcome.Order())
		default:
			assert.Contains(t, strings.Fields("depth channels send-first shared readings replace mute broken"), key)
		}
	}
}

func drawn(t *testing.T, text string) *executor.Runs {
	t.Helper()
	runs, err := executor.Choreography([]byte(sketch.BPMN("choreography C\n" + text)))
	require.NoError(t, err)
	return runs
}

func TestDifferenceHasNoDepth(t *testing.T) {
	t.Parallel()
	once := drawn(t, "start -> A>B:x -> end")
	repeated := drawn(t, "start -> A>B:x loop -> end")
	unrolled := drawn(t, "start -> A>B:x -> g=xor -> A>B:x loop -> end\ng -> end")
	stuck := drawn(t, "start -> g=xor -> A>B:x -> end\ng -> A>B:y -> j=and -> end\ng -> j")
	assert.Empty(t, repeated.Difference(unrolled))
	assert.Equal(t, "+ A>B:x A>B:x", repeated.Difference(once))
	assert.Equal(t, "- A>B:x A>B:x", once.Difference(repeated))
	assert.Equal(t, "+ A>B:y", stuck.Difference(once))
	assert.Equal(t, "+ .", drawn(t, "start -> end").Difference(once))
	assert.Equal(t, []string{"A>B:X"}, once.Renamed(strings.ToUpper).Complete(1))
}

func TestEndlessRunsCountInASafeModel(t *testing.T) {
	t.Parallel()
	xml := sketch.BPMN("pool A\nstart -> m=xor -> !B:x -> m\nbox B")
	outcome, err := executor.Collaboration([]byte(xml), executor.Options{})
	require.NoError(t, err)
	assert.Equal(t, executor.Safe, outcome.Verdict)
	assert.Empty(t, outcome.SynchronousRuns().Difference(drawn(t, "start -> m=xor -> A>B:x -> m")))
}

func TestALimitOnStatesIsNoVerdict(t *testing.T) {
	t.Parallel()
	xml := sketch.BPMN("pool A\nstart -> !B:x -> !B:y -> end\nbox B")
	outcome, err := executor.Collaboration([]byte(xml), executor.Options{MaxStates: 2})
	require.NoError(t, err)
	assert.Equal(t, executor.Beyond, outcome.Verdict)
	assert.Nil(t, outcome.SendOrderRuns())
}

func TestUnusableFiles(t *testing.T) {
	t.Parallel()
	for _, content := range []string{"<definitions", "<definitions/>"} {
		_, err := executor.Collaboration([]byte(content), executor.Options{})
		require.Error(t, err)
		_, err = executor.Readings([]byte(content), executor.Options{})
		require.Error(t, err)
		_, err = executor.Choreography([]byte(content))
		require.Error(t, err)
	}
}
