package verbatim

import (
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func parse(t *testing.T, text string) *etree.Element {
	t.Helper()
	tree := etree.NewDocument()
	require.NoError(t, tree.ReadFromString(text))
	return tree.Root()
}

// edited edits a file, whose elements it hands over by their tags.
func edited(t *testing.T, text string, edit func(map[string]*Element)) string {
	t.Helper()
	f, err := Open(nil, []byte(text), Coding{Encode: func(rune) []byte { return nil }}, parse(t, text), strings.Clone)
	require.NoError(t, err)
	byTag := map[string]*Element{}
	for e := range f.Root.All {
		byTag[e.Tag] = e
	}
	edit(byTag)
	return string(f.Bytes())
}

func TestPiecesGiveTheFileBack(t *testing.T) {
	const text = `<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "<b>'"><!-- "> -->]>` + "\r\n" +
		`<a  x = '">/' ><?pi <b/> ?><!-- <b> --><![CDATA[</a>]]>&lt;<b y="1"z="2" /></a ><!-- c -->`
	assert.Equal(t, text, edited(t, text, func(e map[string]*Element) {
		assert.Len(t, e, 2)
		assert.Equal(t, `">/`, e["a"].Get("x"))
	}))
}

func TestATreeOfOtherBytesIsRefused(t *testing.T) {
	tree := parse(t, `<a x="1"><b/></a>`)
	for _, text := range []string{
		"", "<a/>", `<a x="1"></a>`, `<a x="1"><b/><b/></a>`, `<a x="1`, "<!DOCTYPE '", "<!--",
	} {
		_, err := Open(nil, []byte(text), Coding{}, tree, strings.Clone)
		require.ErrorIs(t, err, ErrOtherFile, text)
	}
}

func TestEditsFitTheirSurroundings(t *testing.T) {
	for _, c := range []struct {
		text, want string
		edit       func(map[string]*Element)
	}{
		{`<a x="1"y="2"/>`, `<a y="2"/>`, func(e map[string]*Element) { e["a"].Set("x", "") }},
		{`<a x="&#49;"/>`, `<a x="&#49;"/>`, func(e map[string]*Element) { e["a"].Set("x", "1") }},
		{`<a/>`, `<a x="&#10;&#228;&quot;'"/>`, func(e map[string]*Element) { e["a"].Set("x", "\nä\"'") }},
		{"<a>\n <b/><c/>\n</a>", "<a>\n <c/>\n</a>", func(e map[string]*Element) { e["b"].Remove() }},
		{"<a>\n <!--1-->\n <b/>\n</a>", "<a>\n <!--1-->\n</a>", func(e map[string]*Element) { e["b"].Remove() }},
		{
			"<a>\n <b/> <!--1\n2-->\n</a>", "<a>\n <b/>\n <c/> <!--1\n2-->\n</a>",
			func(e map[string]*Element) { e["a"].Add(Name{Tag: "c"}, e["b"]) },
		},
		{
			"<a>\n\t<b/>\n\t<c>\n\t\t<d/>\n\t</c>\n</a>", "<a>\n\t<b>\n\t\t<c>\n\t\t\t<d/>\n\t\t</c>\n\t</b>\n</a>",
			func(e map[string]*Element) { e["b"].Adopt(e["c"], nil) },
		},
		{
			`<a><b xmlns="urn:b"/><c/></a>`, `<a><b xmlns="urn:b"><c xmlns=""/></b></a>`,
			func(e map[string]*Element) { e["b"].Adopt(e["c"], nil) },
		},
		{
			`<a/>`, `<a><p:b xmlns:p="urn:b"/></a>`,
			func(e map[string]*Element) { e["a"].Add(Name{Space: "urn:b", Prefix: "p", Tag: "b"}, nil) },
		},
	} {
		assert.Equal(t, c.want, edited(t, c.text, c.edit))
	}
}

func TestNarrowingLosesNoUnit(t *testing.T) {
	var raw []byte
	for unit := range 1 << 16 {
		raw = append(raw, byte(unit), byte(unit>>8))
	}
	for _, c := range []Coding{
		{UnitSize: 2}, {UnitSize: 2, BigEndian: true}, {UnitSize: 4}, {UnitSize: 4, BigEndian: true},
	} {
		assert.True(t, slices.Equal(raw, c.widen(c.narrow(raw))), "%+v", c)
	}
	assert.Equal(t, 1, strings.Count(Coding{UnitSize: 2}.narrow(raw), "<"))
}
