package conformance_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func formatCase(name string) conformance.File {
	return conformance.File{Name: "../testdata/formats/" + name}
}

// readByOthers returns what another tool sees in an output, as JSON.
func readByOthers(t *testing.T, module, format string, output []byte, args ...string) string {
	t.Helper()
	installed(t, module)
	files := newFolder(t)
	files.add("."+format, output)
	args = append([]string{"../testdata/browser/readers.js", format, files.paths[0]}, args...)
	command := exec.CommandContext(t.Context(), program(t, "node"), args...)
	command.Stderr = os.Stderr
	seen, err := command.Output()
	require.NoError(t, err)
	return string(seen)
}

func TestPM4JSFindsThatJustTheRunsFitTheNet(t *testing.T) {
	t.Parallel()
	const data, log, more, done = "A -> B : data", "A -> C : log", "A -> B : more", "A -> B : done"
	for _, c := range []struct {
		file   conformance.File
		traces [][]string
	}{
		{formatCase("parallel.global"), [][]string{{data, log}, {log, data}, {data}, {data, log, log}}},
		{
			inMemory("loop", "rec t . A -> B : { more . t, done . end }"),
			[][]string{{done}, {more, more, done}, {more}, {done, more}},
		},
	} {
		net, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.PNML, c.file)
		traces, err := json.Marshal(c.traces)
		require.NoError(t, err)
		assert.JSONEq(t, "[true, true, false, false]", readByOthers(t, "pm4js", "pnml", net, string(traces)))
	}
}

func TestAJUnitReaderSeesATestForEachParticipant(t *testing.T) {
	t.Parallel()
	var results []*conformance.Result
	for _, participant := range []string{"Customer", "Shop"} {
		agreed := inMemory("agreed", "Customer -> Shop : Order . Shop -> Customer : Invoice . end")
		if participant == "Shop" {
			agreed = inMemory("agreed", "Customer -> Shop : Order . end")
		}
		options := conformance.Options{Participant: participant}
		results = append(results, conformance.Conform(t.Context(), options, formatCase("request-reply.bpmn"), agreed))
	}
	var out bytes.Buffer
	require.NoError(t, report.Write(&out, report.Options{Format: report.JUnit}, results...))
	const pair = "../testdata/formats/request-reply.bpmn collaboration agreed"
	assert.JSONEq(t, `{"`+pair+` (participant Customer)": true, "`+pair+` (participant Shop)": false}`,
		readByOthers(t, "junit2json", "junit", out.Bytes()))
}

func TestGraphvizDrawsEveryStageAsWellFormedSVG(t *testing.T) {
	t.Parallel()
	graphs, pictures := newFolder(t), newFolder(t)
	for _, stage := range []conformance.Stage{"machines", "lts", "net", "global"} {
		controls := inMemory("controls", `"\x1b[31m" -> B : "\a\uffff\xff\\N" . end`)
		for _, file := range []conformance.File{hostileFile(), controls} {
			graph, result := conformance.Convert(t.Context(), conformance.Options{Stage: stage}, conformance.DOT, file)
			require.NotNil(t, graph, result.Findings)
			graphs.add(".dot", graph)
			pictures.paths = append(pictures.paths, graphs.paths[len(graphs.paths)-1]+".svg")
		}
	}
	graphs.run(program(t, "dot"), "-Tsvg", "-O")
	pictures.run(program(t, "xmllint"), "--nonet", "--noout")
}

// grammar is a tool's syntax, as far as our outputs use it. Each token becomes a letter or stays a keyword or sign, and
// the rules are applied until only the start symbol S is left. The grammars follow the parsers of KMC, Scribble
// and nuscr, whose toolchains are too large for the tests.
type grammar struct {
	comment, identifier string
	keywords            string
	rules               [][2]string
}

var scribbleBody = [][2]string{
	{`x \( \) from x to x ; |continue x ; |rec x B |choice at x B (or B )+(?P<next>[^o])`, "I ${next}"},
	{`\{ (I )*\} `, "B "},
}

const scribbleHeader = `global protocol x \( role x (, role x )*\) B $`

var grammars = map[conformance.Format]grammar{
	conformance.FSM: {
		comment: `--.*`, identifier: `[A-Za-z0-9]+`, keywords: ".outputs .state graph .marking .end",
		rules: [][2]string{{`^(\.outputs \.state graph (x x [!?] x x )+\.marking x \.end )+$`, "S"}},
	},
	conformance.Scribble: {
		comment: `//.*`, identifier: `\w+`,
		keywords: `module import data sig type protocol as global local explicit aux role self from to connect wrap
			disconnect and choice at or rec continue do MODULE`,
		rules: append([][2]string{{`^module x ; ` + scribbleHeader, "S"}}, scribbleBody...),
	},
	"nuscr": {
		comment: `//.*`, identifier: `\w+`,
		keywords: "not true false protocol global nested aux role from to choice at or rec continue do calls new len",
		rules:    append([][2]string{{`^` + scribbleHeader, "S"}}, scribbleBody...),
	},
}

// reduce returns "S" for a text of the grammar.
func (g grammar) reduce(text string) string {
	text = regexp.MustCompile(g.comment).ReplaceAllString(text, "")
	identifier := regexp.MustCompile("^" + g.identifier + "$")
	var form string
	for _, token := range regexp.MustCompile(`\.?\w+|\S`).FindAllString(text, -1) {
		if identifier.MatchString(token) && !slices.Contains(strings.Fields(g.keywords), token) {
			token = "x"
		}
		form += token + " "
	}
	for before := ""; before != form; {
		before = form
		for _, rule := range g.rules {
			form = regexp.MustCompile(rule[0]).ReplaceAllString(form, rule[1])
		}
	}
	return form
}

func TestTheGrammarsRefuseWhatTheirToolsDo(t *testing.T) {
	const protocol = "global protocol P(role A, role B) { new() from A to B; }"
	assert.Equal(t, "S", grammars[conformance.Scribble].reduce("module P; "+protocol))
	assert.NotEqual(t, "S", grammars[conformance.Scribble].reduce(protocol))
	assert.NotEqual(t, "S", grammars["nuscr"].reduce(protocol))
	assert.NotEqual(t, "S", grammars[conformance.FSM].reduce(".outputs .state graph .marking q0 .end"))
	assert.NotEqual(t, "S", grammars[conformance.FSM].reduce(".outputs .state graph q0 1 ! graph q1 .marking q0 .end"))
}

func TestMachinesAndProtocolsFollowTheGrammarsOfTheirTools(t *testing.T) {
	t.Parallel()
	for format, g := range grammars {
		var files []conformance.File
		for _, name := range []string{"idle-pool.bpmn", "graph-label.bpmn", "request-reply.bpmn", "keywords.classic"} {
			files = append(files, formatCase(name))
		}
		for word := range strings.FieldsSeq(g.keywords) {
			text := strings.ReplaceAll(`rec "w" . "w" -> B : { "w" . "w", x . end }`, "w", word)
			files = append(files, inMemory(word, text))
		}
		mustBeWritten := len(files)
		for seed := range seeds(20) {
			files = append(files, sketched(sketch.Protocol(seed).Sketch()))
		}
		for i, file := range files {
			text, result := conformance.Convert(t.Context(), conformance.Options{}, format, file)
			if text != nil || i < mustBeWritten {
				assert.Equal(t, "S", g.reduce(string(text)), "%s of %s: %s%v", format, file.Name, text, result.Findings)
			}
		}
	}
}

func TestTheClassicalTypeOfPoolsThatMessagesStartHasTheirRuns(t *testing.T) {
	t.Parallel()
	for _, pools := range []string{
		// A chain of starts.
		"pool A\nstart -> !B:x -> ?C:z -> end\npool B\nstart ?A:x -> !C:y -> end\npool C\nstart ?B:y -> !A:z -> end",
		// A choice of the pool that was started.
		"pool A\nstart -> !B:x -> w=wait -> ?B:y -> end\nw -> ?B:n -> end\n" +
			"pool B\nstart ?A:x -> g=xor -> !A:y -> end\ng -> !A:n -> end",
	} {
		text, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.Classic, sketched(pools))
		require.NotNil(t, text, result.Findings)
		result = conformance.Conform(t.Context(), conformance.Options{}, sketched(pools), inMemory("type", text))
		assert.Equal(t, conformance.Yes, result.Conforms, "%s%v", text, result.Findings)
	}
}
