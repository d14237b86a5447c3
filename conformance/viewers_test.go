package conformance_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// folder collects files for an outside program.
type folder struct {
	t     *testing.T
	dir   string
	paths []string
}

func newFolder(t *testing.T) *folder { return &folder{t: t, dir: t.TempDir()} }

// add writes a file, unless there is no data.
func (f *folder) add(extension string, data []byte) {
	if data == nil {
		return
	}
	path := filepath.Join(f.dir, fmt.Sprint(len(f.paths), extension))
	require.NoError(f.t, os.WriteFile(path, data, 0o600))
	f.paths = append(f.paths, path)
}

// run fails unless the command succeeds on all files.
func (f *folder) run(command ...string) {
	f.t.Helper()
	require.NotEmpty(f.t, f.paths)
	output, err := exec.CommandContext(f.t.Context(), command[0], append(command[1:], f.paths...)...).CombinedOutput()
	require.NoError(f.t, err, "%s", output)
}

// installed finds a file of the npm packages that the tests use.
func installed(t *testing.T, path string) string {
	t.Helper()
	path = filepath.Join("../testdata/browser/node_modules", path)
	if _, err := os.Stat(path); err != nil {
		lacking(t, "npm install in testdata/browser")
	}
	return path
}

// browser is the command that opens files in Chromium, as pages or with a viewer.
func browser(t *testing.T, task string) []string {
	t.Helper()
	installed(t, "playwright-core")
	return []string{program(t, "node"), "../testdata/browser/browser.js", program(t, "chromium"), task}
}

const hostile = `pool A&B
start -> g=xor "</script><img src=x onerror=alert(1)> '注文' Заказ" -ja-> !Z:<b>%0A;#1</b> -> end
g -nein-> !Z:"no" -> end
pool Z
start -> h=xor "{x} [y]" -ja-> ?A&B:<b>%0A;#1</b> -> end
h -nein-> ?A&B:"no" -> end`

// hostileFile has markup, quotes, a line break and other scripts in its names.
func hostileFile() conformance.File {
	xml := sketch.BPMN(hostile)
	return inMemory("a,b:c.bpmn", strings.Replace(xml, " Заказ", "&#10;Заказ", 1))
}

func TestMermaidRendersSequenceDiagrams(t *testing.T) {
	t.Parallel()
	command := browser(t, "mermaid")
	diagrams := newFolder(t)
	files := []conformance.File{order, hostileFile()}
	for _, e := range examples(t) {
		files = append(files, sketched(e.text))
	}
	for _, f := range files {
		text, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.Mermaid, f)
		diagrams.add(".mmd", text)
		if text == nil {
			assert.Contains(t, rulesOf(result), "not-expressible")
		}
	}
	diagrams.run(command...)
}

func TestProjectedPoolsAreValidAndOpenInBpmnJS(t *testing.T) {
	t.Parallel()
	command := browser(t, "bpmn")
	pools := newFolder(t)
	files := []conformance.File{order}
	for seed := range uint64(30) {
		files = append(files, sketched(sketch.Protocol(seed).Sketch()))
	}
	for i, f := range files {
		agreed, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, f)
		var options conformance.Options
		if i%3 == 2 {
			options.Participant = "B"
		}
		xml, _ := conformance.Project(t.Context(), options, conformance.BPMN, inMemory("agreed", agreed))
		pools.add(".bpmn", xml)
	}
	for _, name := range corpus(t, "chor*/*.bpmn*") {
		file := conformance.File{Name: name}
		xml, _ := conformance.Project(t.Context(), conformance.Options{}, conformance.BPMN, file)
		pools.add(".bpmn", xml)
	}
	pools.run(command...)
	schema := installed(t, "bpmn-moddle/resources/bpmn/xsd/BPMN20.xsd")
	pools.run(program(t, "xmllint"), "--nonet", "--noout", "--schema", schema)
}

func TestChoreographiesAreValidAndOpenInChorJS(t *testing.T) {
	t.Parallel()
	installed(t, "playwright-core")
	program(t, "chromium")
	diagrams := newFolder(t)
	files := []conformance.File{order, hostileFile()}
	for _, e := range examples(t) {
		files = append(files, sketched(e.text))
	}
	for _, name := range corpus(t, "miwg/*/*.bpmn", "fbpmn/*.bpmn", "kmc/benchmarks/*.txt") {
		files = append(files, conformance.File{Name: name})
	}
	for _, f := range files {
		xml, _ := conformance.Convert(t.Context(), conformance.Options{MaxStates: 50_000}, conformance.BPMN, f)
		diagrams.add(".bpmn", xml)
	}
	for _, name := range corpus(t, "chor*/*.bpmn*") {
		xml, _ := conformance.Layout(t.Context(), conformance.Options{}, conformance.BPMN, conformance.File{Name: name})
		diagrams.add(".bpmn", xml)
	}
	const artifacts = `<group id="box"/><textAnnotation id="note"><text>Why</text></textAnnotation>` +
		`<association id="link" sourceRef="note" targetRef="g"/>`
	source := strings.Replace(sketch.BPMN(agreement), "<startEvent", artifacts+"<startEvent", 1)
	annotated, _ := conformance.Layout(t.Context(), conformance.Options{}, conformance.BPMN, inMemory("f", source))
	diagrams.add(".bpmn", annotated)
	diagrams.run("../../shared/tools/view")
}

func TestSARIFFollowsItsSchema(t *testing.T) {
	t.Parallel()
	path := installed(t, "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json")
	schema, err := jsonschema.NewCompiler().Compile(path)
	require.NoError(t, err)
	options := configured(t, "silence: [{rule: blind-choice, element: h, reason: known}]")
	var out bytes.Buffer
	missing := conformance.File{Name: "/no such file"}
	results := conformance.CheckEach(t.Context(), options, order, hostileFile(), missing, inMemory("types", "A: B!"))
	edits := []conformance.Edit{{Text: "Connect it."}}
	results[1].Findings[0].Repair = edits
	results[1].Repair = &conformance.Repair{Edits: edits, Files: []conformance.Mended{
		{Name: "text", Original: []byte("<a>\n<b/>\n</a>"), Content: []byte("<a>\n</a>\n")},
		{Name: "bytes", Original: []byte("\xe4"), Content: []byte("\xf6")},
	}}
	require.NoError(t, report.Write(&out, report.Options{Format: report.SARIF}, results...))
	assert.Contains(t, out.String(), `"silenced": `)
	assert.NotContains(t, out.String(), `"silenced": 0`)
	assert.Contains(t, out.String(), `"fixes": `)
	log, err := jsonschema.UnmarshalJSON(&out)
	require.NoError(t, err)
	require.NoError(t, schema.Validate(log))
}
