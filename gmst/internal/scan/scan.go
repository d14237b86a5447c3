// Package scan splits the text of a session type into tokens, for the classical and the generalised syntax alike.
package scan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Token is a name, a symbol, or (with no text) the end.
type Token struct {
	Text string
	// Name is true for identifiers and quoted strings, Quoted for the latter, which are never keywords.
	Name, Quoted bool
	Line, Column int
}

// Is tells whether the token is the given symbol or keyword.
func (t Token) Is(text string) bool { return t.Text == text && !t.Quoted }

func (t Token) String() string {
	if t.Is("") {
		return "the end of the text"
	}
	return strconv.Quote(t.Text)
}

// Scanner reads one token ahead. After the first error it only yields the end, so parsers check once, at the finish.
type Scanner struct {
	Token
	Err          error
	rest         string
	line, column int
}

var keywords = []string{"rec", "end", "def", "in"}

var symbols = [][2]string{{"->", "->"}, {"→", "->"}, {"(+)", "(+)"}, {"⊕", "(+)"}}

// New starts at the first token.
func New(text string) *Scanner {
	s := &Scanner{rest: text, line: 1, column: 1}
	s.Next()
	return s
}

// Fail records an error at a token, unless there is one already.
func (s *Scanner) Fail(at Token, format string, args ...any) {
	if s.Err == nil {
		s.Err = &cfsm.SyntaxError{Line: at.Line, Column: at.Column, Cause: fmt.Sprintf(format, args...)}
	}
	s.rest, s.Token = "", Token{}
}

func (s *Scanner) skip(bytes int) string {
	text := s.rest[:bytes]
	for _, r := range text {
		if s.column++; r == '\n' {
			s.line, s.column = s.line+1, 1
		}
	}
	s.rest = s.rest[bytes:]
	return text
}

func (s *Scanner) skipBlank() {
	for {
		s.skip(len(s.rest) - len(strings.TrimLeftFunc(s.rest, unicode.IsSpace)))
		switch {
		case strings.HasPrefix(s.rest, "--"), strings.HasPrefix(s.rest, "//"):
			comment, _, _ := strings.Cut(s.rest, "\n")
			s.skip(len(comment))
		case strings.HasPrefix(s.rest, "/*"):
			if end := strings.Index(s.rest[2:], "*/"); end >= 0 {
				s.skip(end + 4)
			} else {
				s.Fail(Token{Line: s.line, Column: s.column}, "this comment is never closed")
			}
		default:
			return
		}
	}
}

// Next returns the current token and moves on.
func (s *Scanner) Next() Token {
	current := s.Token
	s.skipBlank()
	s.Token = Token{Line: s.line, Column: s.column}
	symbol := slices.IndexFunc(symbols, func(pair [2]string) bool { return strings.HasPrefix(s.rest, pair[0]) })
	switch length := identifier(s.rest); {
	case s.rest == "":
	case length > 0:
		s.Text, s.Name = s.skip(length), true
	case symbol >= 0:
		s.skip(len(symbols[symbol][0]))
		s.Text = symbols[symbol][1]
	case s.rest[0] == '"':
		quoted, err := strconv.QuotedPrefix(s.rest)
		if err != nil {
			s.Fail(s.Token, "this quoted name is not closed on its line, or has a bad escape")
			break
		}
		s.Text, _ = strconv.Unquote(s.skip(len(quoted)))
		s.Name, s.Quoted = true, true
	default:
		_, size := utf8.DecodeRuneInString(s.rest)
		s.Text = s.skip(size)
	}
	return current
}

// identifier is the length of the name that starts the text. A payload type, as in a<int>, belongs to the name.
func identifier(text string) int {
	word := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '\'' }
	length := len(text) - len(strings.TrimLeftFunc(text, word))
	if payload, found := strings.CutPrefix(text[length:], "<"); found && length > 0 {
		if after := strings.TrimLeftFunc(payload, word); strings.HasPrefix(after, ">") {
			return len(text) - len(after) + 1
		}
	}
	return length
}

// Accept moves on if the current token is one of the given symbols or keywords.
func (s *Scanner) Accept(texts ...string) bool {
	found := slices.ContainsFunc(texts, s.Is)
	if found {
		s.Next()
	}
	return found
}

// Expect moves past one of the given symbols or keywords, or fails naming the first.
func (s *Scanner) Expect(texts ...string) {
	if !s.Accept(texts...) {
		s.Fail(s.Token, "expected %q but found %s", texts[0], s.Token)
	}
}

// ExpectName moves past a name, which the error calls what. Keywords are names only if anyWord is set.
func (s *Scanner) ExpectName(what string, anyWord bool) Token {
	if !s.Name || s.Text == "" || !anyWord && slices.ContainsFunc(keywords, s.Is) {
		s.Fail(s.Token, "expected %s but found %s", what, s.Token)
	}
	return s.Next()
}

// Quote writes a name so that it is read back as one name.
func Quote[T ~string](name T) string {
	if text := string(name); text != "" && identifier(text) == len(text) && !slices.Contains(keywords, text) {
		return text
	}
	return strconv.Quote(string(name))
}
