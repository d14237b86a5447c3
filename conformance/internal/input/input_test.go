package input

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const (
	pools  = "pool A\nstart -> !B:hello -> end\nbox B\n"
	agreed = "choreography Agreed\nstart -> A>B:hello -> end\n"
)

func parse(t *testing.T, texts ...string) []*Parsed {
	t.Helper()
	var files []File
	for i, text := range texts {
		files = append(files, File{Name: fmt.Sprint("f", i), Content: strings.NewReader(text)})
	}
	inputs, err := ParseAll(t.Context(), files)
	require.NoError(t, err)
	return inputs
}

func TestTheKindIsToldFromTheContent(t *testing.T) {
	for text, expected := range map[string]kind{
		" <definitions/>":            xmlText,
		"-- two machines\n.outputs":  machineText,
		"damaged\n.state graph":      machineText,
		"def x0 = end in x0":         globalText,
		`"A b": def x0 = end in x0`:  localText,
		"/* first */ A -> B : m.end": classicGlobalText,
		"A: B!m; end":                classicLocalText,
		"Dear reader,":               otherText,
	} {
		assert.Equal(t, expected, kindOf([]byte(text)), text)
	}
}

func TestASyntaxErrorHasItsFileAndPlace(t *testing.T) {
	_, err := Parse(t.Context(), File{Name: "types", Content: strings.NewReader("A: B!m;\n  ; end")})
	var syntax *finding.SyntaxError
	require.ErrorAs(t, err, &syntax)
	assert.Equal(t, "types:2:3", fmt.Sprintf("%s:%d:%d", syntax.File, syntax.Line, syntax.Column))
}

func TestEachCommandPicksItsModelFromAFileWithBoth(t *testing.T) {
	both := parse(t, sketch.BPMN(pools+strings.ReplaceAll(agreed, "A>B", "X>Y")))
	all, err := Each(both, "")
	require.NoError(t, err)
	assert.Len(t, all, 2)

	for name, expected := range map[string]string{"": "collaboration", "Agreed": "Agreed"} {
		one, err := One(both, name)
		require.NoError(t, err)
		assert.Equal(t, expected, one.Element().ID)
	}

	actual, agreed, err := Pair(both, "")
	require.NoError(t, err)
	assert.False(t, actual.IsGlobal())
	assert.True(t, agreed.IsGlobal())

	_, err = Each(both, "third")
	assert.ErrorContains(t, err, `it holds no model "third"; pick one with --select: collaboration`)
}

func TestAPairInTheWrongOrderIsToldSo(t *testing.T) {
	_, _, err := Pair(parse(t, sketch.BPMN(agreed), sketch.BPMN(pools)), "")
	assert.ErrorContains(t, err, "name the collaboration first")
}

func TestAFolderGivesItsModelsOnly(t *testing.T) {
	folder := t.TempDir()
	_, err := Expand(File{Name: folder})
	require.ErrorContains(t, err, "holds no model")

	for name, content := range map[string]string{
		"a.BPMN": "", "b/model.xml": sketch.BPMN(pools), "b/types.txt": "A: B!m; end",
		"pom.xml": "<project/>", "notes.txt": "Note: this is prose", ".git/c.bpmn": "", "node_modules/d.bpmn": "",
	} {
		name = filepath.Join(folder, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}
	found, err := Expand(File{Name: folder})
	require.NoError(t, err)
	var names []string
	for _, file := range found {
		names = append(names, filepath.Base(file.Name))
	}
	assert.Equal(t, []string{"a.BPMN", "model.xml", "types.txt"}, names)
}
