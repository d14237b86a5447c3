package cfsm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

// SyntaxError is a fault in a text, with its place. Lines and columns count from 1, columns in characters.
type SyntaxError struct {
	Line, Column int
	Cause        string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// word is a piece of text between spaces; ! and ? are words of their own.
type word struct {
	text         string
	line, column int
}

func (w word) errorf(format string, args ...any) error {
	return &SyntaxError{Line: w.line, Column: w.column, Cause: fmt.Sprintf(format, args...)}
}

func (w word) String() string {
	if w.text == "" {
		return "the end of the text"
	}
	return strconv.Quote(w.text)
}

// isName tells whether the word can name a machine, a state or a message.
func (w word) isName() bool { return w.text != "" && !strings.ContainsRune(".!?", rune(w.text[0])) }

func (w word) isSign() bool { return w.text == "!" || w.text == "?" }

// pragma is a comment that holds what the format itself cannot say; see [System.String]. There are five:
//
//	-- @name 0 "Online shop"
//	-- @message orderForm "Order form"
//	-- @rest q2
//	-- @stuck q3
//	-- @idle 2 "Archive"
type pragma struct {
	keyword, subject string
	quoted           string // with its quotes, or empty
}

var pragmaPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^--[\s\pZ]+@(name|message|rest|stuck|idle)[\s\pZ]+([^\s\pZ]+)` +
		`(?:[\s\pZ]+(".*"))?[\s\pZ]*$`)
})

func parsePragma(comment string) (pragma, bool) {
	if !strings.Contains(comment, "@") { // spares most texts the compiling of the pattern
		return pragma{}, false
	}
	match := pragmaPattern().FindStringSubmatch(comment)
	if match == nil {
		return pragma{}, false
	}
	return pragma{keyword: match[1], subject: match[2], quoted: match[3]}, true
}

// scanner yields the words of a text one by one, so that a fault costs only the text before it.
type scanner struct {
	// rest is what has not been read. It starts at line and column.
	rest         string
	line, column int
	// pragmas holds those that were passed, and err the fault or the context's error that has ended the text.
	pragmas []pragma
	err     error
	stopped func() error
}

// word returns the next word. At the end, and after an error, that is empty.
func (s *scanner) word() word {
	for s.rest != "" && s.err == nil {
		s.err = s.stopped()
		s.skip(len(s.rest) - len(strings.TrimLeftFunc(s.rest, unicode.IsSpace)))
		w := word{line: s.line, column: s.column}
		switch {
		case strings.HasPrefix(s.rest, "--"):
			comment, _, _ := strings.Cut(s.rest, "\n")
			if p, ok := parsePragma(s.skip(len(comment))); ok {
				s.pragmas = append(s.pragmas, p)
			}
		case strings.HasPrefix(s.rest, "/*"):
			_, after, closed := strings.Cut(s.rest[len("/*"):], "*/")
			if !closed {
				s.err = w.errorf("this comment is never closed")
			}
			s.skip(len(s.rest) - len(after))
		default:
			w.text = s.skip(wordSize(s.rest))
			return w
		}
	}
	return word{line: s.line, column: s.column}
}

// skip moves past so many bytes, and returns them.
func (s *scanner) skip(bytes int) string {
	passed := s.rest[:bytes]
	for _, r := range passed {
		s.column++
		if r == '\n' {
			s.line++
			s.column = 1
		}
	}
	s.rest = s.rest[bytes:]
	return passed
}

// wordSize is the length in bytes of the word that the text starts with.
func wordSize(text string) int {
	for i, r := range text {
		sign := r == '!' || r == '?'
		if sign && i == 0 {
			return 1
		}
		if sign || unicode.IsSpace(r) || strings.HasPrefix(text[i:], "--") {
			return i
		}
	}
	return len(text)
}
