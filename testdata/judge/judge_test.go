package judge_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/judge"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
	"github.com/bpmnchor/bpmnchor/testdata/slips"
)

var (
	numberedFlow = regexp.MustCompile(`<messageFlow id="\w+"( name="[^"]*")? sourceRef="(\w+)" targetRef="(\w+)"`)
	chosenID     = regexp.MustCompile(`id="[^"]*" name="id:([^"]*)"`)
)

// drawn gives message flows ids that stay the same when a sketch grows.
func drawn(text string) []byte {
	xml := sketch.BPMN(strings.ReplaceAll(text, "_=", "id:"))
	xml = numberedFlow.ReplaceAllString(xml, `<messageFlow id="$2-$3"$1 sourceRef="$2" targetRef="$3"`)
	return []byte(chosenID.ReplaceAllString(xml, `id="$1"`))
}

func TestRightAndWrongRepairs(t *testing.T) {
	content, err := os.ReadFile("repairs.txt")
	require.NoError(t, err)
	for _, block := range strings.Split(string(content), "\n== ")[1:] {
		name, rest, _ := strings.Cut(block, "\n")
		parts := strings.Split(strings.TrimSpace(rest), "\n= ")
		for _, repair := range parts[1:] {
			lines := strings.Split(repair, "\n")
			t.Run(name+"/"+lines[0], func(t *testing.T) {
				mended := parts[0]
				for _, line := range lines[1:] {
					old, replacement, _ := strings.Cut(line, " =>")
					require.Contains(t, mended, old)
					replacement = strings.ReplaceAll(strings.TrimSpace(replacement), " // ", "\n")
					mended = strings.Replace(mended, old, replacement, 1)
				}
				expected := strings.SplitN(lines[0]+" ", " ", 3)
				rule := map[string]func(_, _ []byte) judge.Ruling{"whole": judge.Whole, "partial": judge.Partial}
				ruling := rule[expected[0]](drawn(parts[0]), drawn(mended))
				assert.EqualValues(t, expected[1], ruling.Verdict, ruling.Objections)
				assert.Contains(t, fmt.Sprint(ruling.Objections), strings.TrimSpace(expected[2]))
			})
		}
	}
}

func order(t *testing.T) []byte {
	t.Helper()
	content, err := os.ReadFile("../order.bpmn")
	require.NoError(t, err)
	return content
}

func TestUndoingASlipInAFlowIsConfirmed(t *testing.T) {
	safe := order(t)
	kinds := []slips.Kind{slips.LooseSequenceFlow, slips.LooseMessageFlow, slips.WrongKindOfFlow, slips.MissingFlow}
	for _, kind := range kinds {
		for seed := range uint64(10) {
			broken, made, err := slips.Make(safe, seed, kind)
			require.NoError(t, err)
			assert.Equal(t, judge.Ruling{Verdict: judge.Confirmed}, judge.Whole(broken, safe), made)
		}
	}
}

func TestALooseEndMeansTheStepThatItTouches(t *testing.T) {
	edited := func(target func(*rawbpmn.File) *rawbpmn.Element) []byte {
		file, err := rawbpmn.Parse(order(t))
		require.NoError(t, err)
		first := file.Outgoing(file.Tagged("startEvent")[0])[0]
		file.Attach(first, rawbpmn.Target, target(file))
		return file.Bytes()
	}
	loose := edited(func(*rawbpmn.File) *rawbpmn.Element { return nil })
	shortCut := edited(func(file *rawbpmn.File) *rawbpmn.Element { return file.Tagged("endEvent")[0] })
	assert.Contains(t, fmt.Sprint(judge.Partial(loose, shortCut).Objections), "is dead")
}

func TestTooManyStatesAreBeyondTheJudge(t *testing.T) {
	wide := "box Z\n"
	for _, pool := range "ABCD" {
		wide += fmt.Sprintf("pool %c\nstart -> %s !Z:done -> end\n", pool, strings.Repeat("task -> ", 5))
	}
	assert.Equal(t, judge.Beyond, judge.Whole(drawn(wide), drawn(wide)).Verdict)
}

func TestIsSafe(t *testing.T) {
	assert.True(t, judge.IsSafe(order(t), 10_000))
	assert.False(t, judge.IsSafe(order(t), 3))
	assert.False(t, judge.IsSafe(drawn("pool A\nstart -> ?B:x -> !B:y\npool B\nstart -> ?A:y -> !A:x"), 10_000))
}
