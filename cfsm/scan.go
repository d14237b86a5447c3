package cfsm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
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

// pragma is a comment that holds what the format itself cannot say; see [System.String]. There are three:
//
//	-- @name 0 "Online shop"
//	-- @message orderForm "Order form"
//	-- @rest q2
type pragma struct {
	keyword, subject string
	quoted           string // with its quotes, or empty
}

var pragmaPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-- @(name|message|rest) (\S+)(?: (".*"))?\s*$`)
})

func parsePragma(comment string) (pragma, bool) {
	if !strings.HasPrefix(comment, "-- @") { // spares most texts the compiling of the pattern
		return pragma{}, false
	}
	match := pragmaPattern().FindStringSubmatch(comment)
	if match == nil {
		return pragma{}, false
	}
	return pragma{keyword: match[1], subject: match[2], quoted: match[3]}, true
}

// scanWords returns the words, closed by an empty one, and the pragmas by the index of the word that follows.
func scanWords(text string) (words []word, pragmas map[int][]pragma, err error) {
	pragmas = map[int][]pragma{}
	line, column := 1, 1
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case unicode.IsSpace(r):
		case strings.HasPrefix(text, "--"):
			comment, _, _ := strings.Cut(text, "\n")
			size = len(comment)
			if p, ok := parsePragma(comment); ok {
				pragmas[len(words)] = append(pragmas[len(words)], p)
			}
		case strings.HasPrefix(text, "/*"):
			comment, _, closed := strings.Cut(text[len("/*"):], "*/")
			if !closed {
				return nil, nil, &SyntaxError{Line: line, Column: column, Cause: "this comment is never closed"}
			}
			size = len("/*") + len(comment) + len("*/")
		default:
			size = wordSize(text)
			words = append(words, word{text: text[:size], line: line, column: column})
		}
		for _, passed := range text[:size] {
			column++
			if passed == '\n' {
				line++
				column = 1
			}
		}
		text = text[size:]
	}
	return append(words, word{line: line, column: column}), pragmas, nil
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
