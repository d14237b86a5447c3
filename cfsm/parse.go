package cfsm

import (
	"fmt"
	"regexp"
	"slices"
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
	return &SyntaxError{w.line, w.column, fmt.Sprintf(format, args...)}
}

func (w word) String() string {
	if w.text == "" {
		return "the end of the text"
	}
	return strconv.Quote(w.text)
}

// pragma is a comment that holds what the format itself cannot say; see [System.String].
var pragma = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-- @(name|message|rest) (\S+)(?: (".*"))?\s*$`)
})

// scanWords returns the words, closed by an empty one, and the pragmas by the index of the word that follows.
func scanWords(text string) (words []word, pragmas map[int][][]string, err error) {
	pragmas = map[int][][]string{}
	line, column := 1, 1
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case unicode.IsSpace(r):
		case strings.HasPrefix(text, "--"):
			comment, _, _ := strings.Cut(text, "\n")
			if size = len(comment); strings.HasPrefix(comment, "-- @") && pragma().MatchString(comment) {
				pragmas[len(words)] = append(pragmas[len(words)], pragma().FindStringSubmatch(comment)[1:])
			}
		case strings.HasPrefix(text, "/*"):
			if size = strings.Index(text[2:], "*/") + 4; size < 4 {
				return nil, nil, &SyntaxError{line, column, "this comment is never closed"}
			}
		default:
			for r != '!' && r != '?' && size < len(text) && !strings.HasPrefix(text[size:], "--") {
				next, n := utf8.DecodeRuneInString(text[size:])
				if unicode.IsSpace(next) || next == '!' || next == '?' {
					break
				}
				size += n
			}
			words = append(words, word{text[:size], line, column})
		}
		for _, passed := range text[:size] {
			if column++; passed == '\n' {
				line, column = line+1, 1
			}
		}
		text = text[size:]
	}
	return append(words, word{"", line, column}), pragmas, nil
}

// draft is a machine whose peers and states still go by name.
type draft struct {
	header, name, initial word
	lines                 [][]word
	rest                  []string
}

// Parse reads machines in the ".outputs" format of KMC and ChorGram. Peers are given by number or by name.
func Parse(text string) (*System, error) {
	words, pragmas, err := scanWords(text)
	if err != nil {
		return nil, err
	}
	var drafts []*draft
	labels := map[string]Label{}
	for at := 0; words[at].text != "" || len(drafts) == 0; {
		d, next, err := parseMachine(words, at)
		if err != nil {
			return nil, err
		}
		for ; at < next; at++ {
			for _, p := range pragmas[at] {
				switch value, err := strconv.Unquote(p[2]); {
				case p[0] == "rest":
					d.rest = append(d.rest, p[1])
				case err == nil && p[0] == "name":
					d.name = word{value, d.header.line, d.header.column}
				case err == nil:
					labels[p[1]] = Label(value)
				}
			}
		}
		drafts = append(drafts, d)
	}
	return resolve(drafts, labels)
}

func parseMachine(words []word, at int) (*draft, int, error) {
	d := &draft{header: words[at]}
	expect := func(keywords ...string) error {
		for _, keyword := range keywords {
			if words[at].text != keyword {
				return words[at].errorf("expected %q but found %s", keyword, words[at])
			}
			at++
		}
		return nil
	}
	plain := func(w word) bool { return w.text != "" && !strings.ContainsRune(".!?", rune(w.text[0])) }
	if err := expect(".outputs"); err != nil {
		return nil, 0, err
	}
	if plain(words[at]) {
		d.name = words[at]
		at++
	}
	if err := expect(".state", "graph"); err != nil {
		return nil, 0, err
	}
	for ; plain(words[at]); at += 5 {
		for i, want := range []string{"a state", "a peer", "! or ?", "a message", "a state"} {
			if w := words[at+i]; i == 2 && w.text != "!" && w.text != "?" || i != 2 && !plain(w) {
				return nil, 0, w.errorf("expected %s but found %s; a transition reads: q0 1 ! message q1", want, w)
			}
		}
		d.lines = append(d.lines, words[at:at+5])
	}
	if err := expect(".marking"); err != nil {
		return nil, 0, err
	}
	if d.initial = words[at]; !plain(d.initial) {
		return nil, 0, d.initial.errorf("expected the initial state but found %s", d.initial)
	}
	at++
	err := expect(".end")
	return d, at, err
}

func resolve(drafts []*draft, labels map[string]Label) (*System, error) {
	system, index := &System{}, map[string]int{}
	for i, d := range drafts {
		if d.name.text == "" {
			d.name = word{strconv.Itoa(i), d.header.line, d.header.column}
		}
		if _, taken := index[d.name.text]; taken {
			return nil, d.name.errorf("two machines are named %s", d.name)
		}
		index[d.name.text] = i
	}
	for _, d := range drafts {
		var states interner[string]
		m := &Machine{Role: Role(d.name.text)}
		state := func(w word) int {
			n := states.of(w.text)
			if n == len(m.States) {
				m.States = append(m.States, State{At: []*Origin{{Name: w.text, Kind: "state", Line: w.line}}})
			}
			return n
		}
		state(d.initial)
		for _, line := range d.lines {
			peer, err := strconv.Atoi(line[1].text)
			if err != nil || peer < 0 || peer >= len(drafts) {
				var known bool
				if peer, known = index[line[1].text]; !known {
					return nil, line[1].errorf("there is no machine %s; machines count from 0", line[1])
				}
			}
			from := state(line[0])
			t := Transition{Kind: Send, Peer: Role(drafts[peer].name.text), Label: Label(line[3].text), To: state(line[4])}
			if t.Origin = (&Origin{Name: line[0].text, Kind: "state", Line: line[0].line}); line[2].text == "?" {
				t.Kind = Receive
			}
			if label, renamed := labels[line[3].text]; renamed {
				t.Label = label
			}
			if len(m.States[from].Out) == 0 {
				m.States[from].At[0].Line = line[0].line
			}
			m.States[from].Out = append(m.States[from].Out, t)
		}
		if len(d.lines) > 0 && len(m.States[0].Out) == 0 && !slices.ContainsFunc(d.lines, func(l []word) bool { return l[4].text == d.initial.text }) {
			return nil, d.initial.errorf("the initial state %s is in no transition of this machine", d.initial)
		}
		for s, name := range states.values {
			m.States[s].Rest = len(m.States[s].Out) == 0 || slices.Contains(d.rest, name)
		}
		system.Machines = append(system.Machines, m)
	}
	return system, nil
}
