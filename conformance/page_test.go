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
	outOfStock  = conformance.File{Name: "../testdata/out-of-stock.bpmn"}
)

// In twoWays the shop can get to its second decision by either of two silent ways.
const twoWays = `pool Customer
start -> !Shop:order -> ?Shop:goods -> end
pool Shop
start/message ?Customer:order -> split=xor -> left=task -> merge=xor -> stock=xor -yes-> !Customer:goods -> end
split -> right=task -> merge
stock -no-> none=end`

// repaired is the model without stock, with a repair that lets the shop confirm on both branches.
func repaired(t *testing.T) *conformance.Result {
	t.Helper()
	original, err := os.ReadFile(outOfStock.Name)
	require.NoError(t, err)
	mended := strings.NewReplacer(
		`<endEvent id="OutOfStock" name="Out of stock"/>`,
		`<endEvent id="OutOfStock" name="Out of stock"><messageEventDefinition/></endEvent>`,
		`</collaboration>`,
		`<messageFlow id="Told" name="Confirmation" sourceRef="OutOfStock" targetRef="AwaitConfirmation"/></collaboration>`,
		`</bpmndi:BPMNPlane>`,
		`<bpmndi:BPMNEdge bpmnElement="Told"><di:waypoint x="698" y="410"/><di:waypoint x="730" y="410"/>`+
			`<di:waypoint x="730" y="180"/><di:waypoint x="600" y="150"/></bpmndi:BPMNEdge></bpmndi:BPMNPlane>`,
	).Replace(string(original))
	result := conformance.Check(t.Context(), illustrated, outOfStock)[0]
	edits := []conformance.Edit{
		{Text: "Let Shop confirm on both branches.", Elements: []string{"OutOfStock", "Told"}, AddsMessage: true},
	}
	files := []conformance.Mended{{Name: outOfStock.Name, Content: []byte(mended)}}
	result.Repair = &conformance.Repair{Edits: edits, Passes: true, Files: files}
	result.Findings[0].Repair = edits
	conformance.IllustrateRepair(t.Context(), result)
	return result
}

// The script testdata/browser/page.js knows the pages by their names.
func TestPageWorksInChromium(t *testing.T) {
	t.Parallel()
	command := browser(t, "page")
	checked := func(files ...conformance.File) []byte {
		return conformance.Page(conformance.Check(t.Context(), illustrated, files...)...)
	}
	converted, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.HTML, order)
	several := conformance.CheckEach(t.Context(), illustrated, order, outOfStock, inMemory("cut.bpmn", "<definitions"),
		inMemory("types", "A: B!x; end\nB: A?y; end"))
	pages := newFolder(t)
	for name, page := range map[string][]byte{
		"hostile":   checked(hostileFile()),
		"instances": checked(sketched(losersWait)),
		"two-ways":  checked(sketched(twoWays)),
		"joined": checked(
			inMemory("a.bpmn", sketch.BPMN("pool A\nstart -> first=!B:x -> second=?B:y -> end\nbox B")),
			inMemory("b.bpmn", sketch.BPMN("pool B\nstart -> second=?A:x -> g=xor -> first=!A:y -> end\ng -> end\nbox A"))),
		"order":   converted,
		"stock":   conformance.Page(repaired(t)),
		"several": conformance.Page(several...),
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
		page := conformance.Page(conformance.Check(t.Context(), conformance.Options{Strict: strict}, sketched(crossing))...)
		assert.Contains(t, string(page), "<code>multiparty-compatibility</code>")
		assert.Equal(t, isFolded, strings.Contains(string(page), "Fragile spots"))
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
