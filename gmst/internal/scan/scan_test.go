package scan

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

func tokens(s *Scanner) (all []Token) {
	for !s.AtEnd() {
		all = append(all, s.Next())
	}
	return all
}

func TestTextIsSplitIntoTokens(t *testing.T) {
	for text, expected := range map[string][]string{
		"A->B:m.end":             {"A", "->", "B", ":", "m", ".", "end"},
		"A → B ⊕ (+) (x)":        {"A", "->", "B", "(+)", "(+)", "(", "x", ")"},
		"x_1' Größe 注文":          {"x_1'", "Größe", "注文"},
		"a<int> b<> c<int <d>":   {"a<int>", "b<>", "c", "<", "int", "<", "d", ">"},
		`"a b" "\"\n" "" x`:      {"a b", "\"\n", "", "x"},
		"a -- b\nc // d\ne - f":  {"a", "c", "e", "-", "f"},
		"a /* b\n */ c /*/ */ d": {"a", "c", "d"},
		" \n-- nothing":          nil,
	} {
		s := New(text)
		var texts []string
		for _, token := range tokens(s) {
			texts = append(texts, token.Text)
		}
		require.NoError(t, s.Err, text)
		assert.Equal(t, expected, texts, text)
	}
}

func TestColumnsCountCharacters(t *testing.T) {
	assert.Equal(t, []Token{
		{Text: "ä", Name: true, Line: 1, Column: 1},
		{Text: "->", Line: 1, Column: 3},
		{Text: "end", Name: true, Quoted: true, Line: 3, Column: 4},
	}, tokens(New("ä →\n/*\n*/ \"end\"")))
}

func TestErrorsSayWhereAndWhy(t *testing.T) {
	readAll := func(s *Scanner) { tokens(s) }
	name := func(s *Scanner) { s.ExpectName("a role") }
	for _, c := range []struct {
		text   string
		read   func(*Scanner)
		column int
		cause  string
	}{
		{"a /* b", readAll, 3, "this comment is never closed"},
		{"a \"b\nc\"", readAll, 3, "this quoted name is not closed on its line, or has a bad escape"},
		{" end", name, 2, `expected a role but found "end"`},
		{`""`, name, 1, `expected a role but found ""`},
		{"!", name, 1, `expected a role but found "!"`},
		{"  ", name, 3, "expected a role but found the end of the text"},
		{`";"`, func(s *Scanner) { s.Expect(";", ".") }, 1, `expected ";" but found ";"`},
		{"x", (*Scanner).ExpectEnd, 1, `expected the end of the text but found "x"`},
	} {
		s := New(c.text)
		c.read(s)
		assert.Equal(t, &cfsm.SyntaxError{Line: 1, Column: c.column, Cause: c.cause}, s.Err, c.text)
	}
}

func TestAKeywordIsAWordAndQuotedAName(t *testing.T) {
	s := New(`end "end" end`)
	assert.Equal(t, "end", s.ExpectWord("a message").Text)
	assert.False(t, s.Accept("end"))
	assert.Equal(t, "end", s.ExpectName("a role").Text)
	assert.True(t, s.Accept("rec", "end"))
	s.ExpectEnd()
	assert.NoError(t, s.Err)
}

func TestTheFirstErrorStaysAndEndsTheText(t *testing.T) {
	s := New("a b c")
	s.Expect("x")
	s.Expect("y")
	assert.Empty(t, tokens(s))
	assert.ErrorContains(t, s.Err, `expected "x"`)
}

func TestQuotedNamesAreReadBack(t *testing.T) {
	assert.Equal(t, "a<int>", Quote("a<int>"))
	assert.Equal(t, `"rec"`, Quote("rec"))
	pieces := []string{"a", "ß", "1", "end", "in", " ", "\n", `"`, `\`, "<", ">", "--", "/*", "→", "\xff"}
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		name := ""
		for range 1 + random.IntN(4) {
			name += pieces[random.IntN(len(pieces))]
		}
		s := New(Quote(name))
		require.Equal(t, name, s.ExpectName("a name").Text)
		s.ExpectEnd()
		require.NoError(t, s.Err, name)
	}
}
