package conformance_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

var (
	illustrated = conformance.Options{Illustrate: true}
	suggesting  = conformance.Options{Illustrate: true, Suggest: true}
	outOfStock  = conformance.File{Name: "../testdata/out-of-stock.bpmn"}
)

// In twoWays the shop can get to its second decision by either of two silent ways.
const twoWays = `pool Customer
start -> !Shop:order -> ?Shop:goods -> end
pool Shop
start/message ?Customer:order -> split=xor -> left=task -> merge=xor -> stock=xor -yes-> !Customer:goods -> end
split -> right=task -> merge
stock -no-> none=end`

// In labelledAbove the marks belong on events whose labels stand above them, since their messages come from below.
const labelledAbove = `pool Clinic
start -> !Lab:Sample -> g=xor "Result there?" -> catch/message "Late result" ?Lab:Late -> end
g -> catch/message "Quick result" ?Lab:Quick -> end
pool Lab
start/message ?Clinic:Sample -> h=xor "In time?" -> !Clinic:Late -> end
h -> !Clinic:Quick -> end`

// These two files have the same ids, and A can wait for ever at its "second".
const (
	asker    = "pool A\nstart -> first=!B:x -> second=?B:y -> end\nbox B"
	answerer = "pool B\nstart -> second=?A:x -> g=xor -> first=!A:y -> end\ng -> end\nbox A"
)

// The script testdata/browser/page.js knows the pages by their names.
func TestPageWorksInChromium(t *testing.T) {
	t.Parallel()
	command := browser(t, "page")
	checked := func(files ...conformance.File) []byte {
		return conformance.Page(conformance.Check(t.Context(), illustrated, files...)...)
	}
	converted, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.HTML, order)
	stuck, _ := conformance.Convert(t.Context(), conformance.Options{ShowStuck: true}, conformance.HTML, outOfStock)
	several := conformance.CheckEach(t.Context(), illustrated, order, outOfStock, inMemory("cut.bpmn", "<definitions"),
		inMemory("types", "A: B!x; end\nB: A?y; end"))
	pages := newFolder(t)
	for name, page := range map[string][]byte{
		"hostile":   checked(hostileFile()),
		"instances": checked(sketched(losersWait)),
		"two-ways":  checked(sketched(twoWays)),
		"joined":    checked(inMemory("a.bpmn", sketch.BPMN(asker)), inMemory("b.bpmn", sketch.BPMN(answerer))),
		"order":     converted,
		"stuck":     stuck,
		"labels":    conformance.Page(conformance.Check(t.Context(), suggesting, sketched(labelledAbove))...),
		"stock":     conformance.Page(conformance.Check(t.Context(), suggesting, outOfStock)...),
		"several":   conformance.Page(several...),
	} {
		path := filepath.Join(pages.dir, name+".html")
		require.NoError(t, os.WriteFile(path, page, 0o600))
		pages.paths = append(pages.paths, path)
	}
	pages.run(command...)
}

func TestStrictWarningsAreNotFoldedAway(t *testing.T) {
	t.Parallel()
	const crossing = "pool A\nstart -> !B:x -> ?B:y -> end\npool B\nstart -> !A:y -> ?A:x -> end"
	for strict, isFolded := range map[bool]bool{false: true, true: false} {
		results := conformance.Check(t.Context(), conformance.Options{Strict: strict}, sketched(crossing))
		page := conformance.Page(results...)
		assert.Contains(t, string(page), "<code>multiparty-compatibility</code>")
		assert.Equal(t, isFolded, strings.Contains(string(page), "Fragile spots"))
	}
}

func TestTheCauseOfABadFileIsASentenceOnThePage(t *testing.T) {
	t.Parallel()
	for message, headline := range map[string]string{
		"the file is empty":      "The file is empty.",
		"order.bpmn has no pool": "order.bpmn has no pool.",
		"is it BPMN?":            "Is it BPMN?",
	} {
		cause := conformance.Finding{Rule: conformance.InvalidInput, Message: message}
		result := conformance.Result{Findings: []conformance.Finding{cause}}
		assert.Contains(t, string(conformance.Page(&result)), `"headline">`+headline+"<")
	}
}

func TestAResultFromJSONKeepsItsRunOnThePage(t *testing.T) {
	t.Parallel()
	written, err := json.Marshal(conformance.Check(t.Context(), illustrated, outOfStock)[0])
	require.NoError(t, err)
	var read conformance.Result
	require.NoError(t, json.Unmarshal(written, &read))
	assert.Contains(t, string(conformance.Page(&read)), "<li>Shop receives &#34;Order&#34; from Customer</li>")
}

func TestARepairIsDrawnWithOrWithoutADrawing(t *testing.T) {
	t.Parallel()
	_, fixed := conformance.Fix(t.Context(), illustrated, outOfStock)
	for name, results := range map[string][]*conformance.Result{
		"drawn":   conformance.Check(t.Context(), suggesting, outOfStock),
		"undrawn": conformance.Check(t.Context(), suggesting, sketched(twoWays)),
		"made":    fixed,
	} {
		_, sides, _ := strings.Cut(string(conformance.Page(results...)), `class="side before"`)
		before, after, found := strings.Cut(sides, `class="side after"`)
		require.True(t, found, name)
		assert.NotContains(t, before, `class="halo new"`, name)
		assert.Contains(t, after, `class="halo new"`, name)
	}
}
