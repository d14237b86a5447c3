package studio_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func sketched(name, text string) studio.File {
	return studio.File{Name: name, Content: []byte(sketch.BPMN(text))}
}

func stored(t *testing.T, name string) studio.File {
	t.Helper()
	content, err := os.ReadFile("../../../testdata/" + name)
	require.NoError(t, err)
	return studio.File{Name: name, Content: content}
}

func answer(t *testing.T, task studio.Task, files ...studio.File) studio.Reply {
	t.Helper()
	return studio.Answer(t.Context(), conformance.Options{}, studio.Request{Task: task, Files: files})
}

var (
	client = sketched("client.bpmn", "pool Client\nstart -> !Shop:Order -> ?Shop:Bill -> end\nbox Shop")
	shop   = sketched("shop.bpmn", "pool Shop\nstart -> ?Client:Order -> !Client:Bill -> end\nbox Client")
)

func TestThePageIsTheLibrarysOwn(t *testing.T) {
	file := stored(t, "out-of-stock.bpmn")
	reply := answer(t, studio.Check, file)
	results := conformance.Check(t.Context(), conformance.Options{Illustrate: true}, file.Input())
	assert.Equal(t, string(conformance.Page(results...)), reply.Page)
	assert.Equal(t, studio.Verdict{Grade: studio.Failed, Status: "unsafe"}, reply.Verdict)
	assert.True(t, reply.Faulty)
	assert.Empty(t, reply.Mended)
	assert.False(t, answer(t, studio.Check, stored(t, "order.bpmn")).Faulty)
}

func TestTheMendedFilePasses(t *testing.T) {
	mended := answer(t, studio.Repair, stored(t, "examples/loan.bpmn")).Mended
	require.Len(t, mended, 1)
	assert.Equal(t, "loan.bpmn", mended[0].Name)
	assert.True(t, mended[0].Passes)
	assert.Equal(t, studio.Passed, answer(t, studio.Check, mended[0].File).Verdict.Grade)
}

func TestALimitIsNoPass(t *testing.T) {
	verdicts := studio.Verdicts(t.Context(), conformance.Options{MaxStates: 2}, []studio.File{stored(t, "order.bpmn")})
	assert.Equal(t, studio.Undecided, verdicts["order.bpmn"].Grade)
}

func TestFilesAreJoinedAsAFolderIs(t *testing.T) {
	copied := studio.File{Name: "copy.bpmn", Content: []byte(strings.ReplaceAll(string(shop.Content), "\n", "\r\n"))}
	reply := answer(t, studio.Check, client, shop, copied,
		sketched("agreed.bpmn", "choreography Agreed\nstart -> Client>Shop:Order -> end"),
		studio.File{Name: "ping.classic", Content: []byte("A -> B: ping; end")},
		studio.File{Name: "cut.bpmn", Content: shop.Content[:200]})
	grades := map[string]studio.Grade{}
	for name, verdict := range reply.Verdicts {
		grades[name] = verdict.Grade
	}
	assert.Equal(t, map[string]studio.Grade{
		"client.bpmn": studio.Passed, "shop.bpmn": studio.Passed, "copy.bpmn": studio.Passed,
		"agreed.bpmn": studio.Passed, "ping.classic": studio.Passed, "cut.bpmn": studio.Unusable,
	}, grades)
	assert.Equal(t, studio.Unusable, reply.Verdict.Grade)
	var drawn [][]int
	for _, drawing := range reply.Drawings {
		drawn = append(drawn, drawing.Files)
	}
	assert.Equal(t, [][]int{{3}, {0, 1}, {4}}, drawn)
}

func TestEachDrawingThatIsOfferedCanBeMade(t *testing.T) {
	for count, files := range map[int][]studio.File{1: {client, shop}, 2: {stored(t, "combined.bpmn")}} {
		drawings := answer(t, studio.Check, files...).Drawings
		require.Len(t, drawings, count)
		for _, drawing := range drawings {
			for task, element := range map[studio.Task]string{studio.BPMN: "choreographyTask", studio.SVG: "<svg"} {
				request := studio.Request{Task: task, Files: files, Drawing: drawing}
				assert.Contains(t, studio.Answer(t.Context(), conformance.Options{}, request).Product, element)
			}
		}
	}
}

func TestARequestThatCannotBeMetSaysWhy(t *testing.T) {
	assert.Contains(t, answer(t, studio.Check).Problem, "No file")
	assert.Contains(t, answer(t, "pdf", shop).Problem, "no task")
	files := []studio.File{stored(t, "out-of-stock.bpmn")}
	request := studio.Request{Task: studio.SVG, Files: files, Drawing: studio.Drawing{Files: []int{0}}}
	assert.Contains(t, studio.Answer(t.Context(), conformance.Options{Strict: true}, request).Problem, "--strict")
}
