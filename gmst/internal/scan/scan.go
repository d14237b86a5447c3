// Package scan splits the text of a session type into tokens, for the classical and the generalised syntax alike.
//
// A name is an identifier or a string quoted as in Go. Comments run from -- or // to the end of the line, or from /*
// to */. Any other character is a symbol, so that the parser, which knows what it expects, is the one to complain.
// Lines and columns count from 1, in characters.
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

// AtEnd tells whether the token is the end of the text.
func (t Token) AtEnd() bool { return t.Is("") }

// String names the token in an error.
func (t Token) String() string {
	if t.AtEnd() {
		return "the end of the text"
	}
	return strconv.Quote(t.Text)
}

// Scanner reads one token ahead. After the first error it only yields the end, so parsers check once, at the finish.
type Scanner struct {
	Token
	Err error
	// rest is the text after the token. It starts at line and column.
	rest         string
	line, column int
	tokens       int
}

// maxTokens keeps the reading of a type to about a second. It is room for 200,000 messages, the most that synthesis
// gives.
const maxTokens = 3_000_000

var keywords = []string{"rec", "end", "def", "in"}

// symbol is a way to write a token that is not a single character standing for itself.
type symbol struct{ written, text string }

var symbols = []symbol{{"->", "->"}, {"→", "->"}, {"(+)", "(+)"}, {"⊕", "(+)"}}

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
	s.rest = ""
	s.Token = Token{}
}

// skip moves past so many bytes, and returns them.
func (s *Scanner) skip(bytes int) string {
	text := s.rest[:bytes]
	for _, r := range text {
		s.column++
		if r == '\n' {
			s.line++
			s.column = 1
		}
	}
	s.rest = s.rest[bytes:]
	return text
}

// skipBlank moves past white space and comments.
func (s *Scanner) skipBlank() {
	for {
		s.skip(len(s.rest) - len(strings.TrimLeftFunc(s.rest, unicode.IsSpace)))
		switch {
		case strings.HasPrefix(s.rest, "--"), strings.HasPrefix(s.rest, "//"):
			comment, _, _ := strings.Cut(s.rest, "\n")
			s.skip(len(comment))
		case strings.HasPrefix(s.rest, "/*"):
			if _, after, closed := strings.Cut(s.rest[len("/*"):], "*/"); closed {
				s.skip(len(s.rest) - len(after))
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
	s.tokens++
	if s.tokens > maxTokens && s.rest != "" {
		s.Fail(s.Token, "the text has more than %d words and signs", maxTokens)
	}
	if s.rest != "" {
		s.readToken()
	}
	return current
}

func (s *Scanner) readToken() {
	if length := identifierLength(s.rest); length > 0 {
		s.Text = s.skip(length)
		s.Name = true
		return
	}
	if s.rest[0] == '"' {
		s.readQuoted()
		return
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(s.rest, symbol.written) {
			s.skip(len(symbol.written))
			s.Text = symbol.text
			return
		}
	}
	_, size := utf8.DecodeRuneInString(s.rest)
	s.Text = s.skip(size)
}

func (s *Scanner) readQuoted() {
	quoted, err := strconv.QuotedPrefix(s.rest)
	if err != nil {
		s.Fail(s.Token, "this quoted name is not closed on its line, or has a bad escape")
		return
	}
	s.skip(len(quoted))
	s.Text, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
	s.Name = true
	s.Quoted = true
}

// inIdentifier takes marks too: macOS may spell "ä" as "a" and an accent, and the vowels of Hindi are marks.
func inIdentifier(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsMark(r) || unicode.IsDigit(r) || r == '_' || r == '\''
}

// identifierLength measures the name that starts the text. A payload type, as in a<int>, belongs to the name.
func identifierLength(text string) int {
	length := len(text) - len(strings.TrimLeftFunc(text, inIdentifier))
	if payload, found := strings.CutPrefix(text[length:], "<"); found && length > 0 {
		if after, closed := strings.CutPrefix(strings.TrimLeftFunc(payload, inIdentifier), ">"); closed {
			return len(text) - len(after)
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

// ExpectEnd fails unless the whole text has been read.
func (s *Scanner) ExpectEnd() {
	if !s.AtEnd() {
		s.Fail(s.Token, "expected the end of the text but found %s", s.Token)
	}
}

// ExpectName moves past a name that is no keyword. The error calls it what.
func (s *Scanner) ExpectName(what string) Token {
	if slices.ContainsFunc(keywords, s.Is) {
		s.Fail(s.Token, "expected %s but found %s", what, s.Token)
	}
	return s.ExpectWord(what)
}

// ExpectWord moves past a name or a keyword: a message may well be called "end". The error calls it what.
func (s *Scanner) ExpectWord(what string) Token {
	if !s.Name || s.Text == "" {
		s.Fail(s.Token, "expected %s but found %s", what, s.Token)
	}
	return s.Next()
}

// Quote writes a name so that it is read back as one name, by every release.
func Quote[T ~string](name T) string {
	text := string(name)
	isIdentifier := text != "" && identifierLength(text) == len(text) && !strings.ContainsFunc(text, unicode.IsMark)
	if isIdentifier && !slices.Contains(keywords, text) {
		return text
	}
	return strconv.Quote(text)
}
