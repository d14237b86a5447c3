package report

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff/lcs"
)

// replacement puts text in place of the bytes from start to end.
type replacement struct {
	start, end int
	text       string
}

// replacements lists what turns one file into another, in the order of the file. None of them touch or overlap.
func replacements(from, to string) (all []replacement) {
	old, wanted := piecesOf(from), piecesOf(to)
	offsets := make([]int, len(old)+1)
	for i, piece := range old {
		offsets[i+1] = offsets[i] + len(piece)
	}
	// The library gives up beyond a hundred differences, and making room in a drawing changes more lines than that. So
	// it only gets the stretches between anchors.
	var start anchor
	for _, end := range append(anchors(old, wanted), anchor{old: len(old), wanted: len(wanted)}) {
		before, after := old[start.old:end.old], wanted[start.wanted:end.wanted]
		if !slices.Equal(before, after) {
			for _, d := range lcs.DiffLines(before, after) {
				all = append(all, narrowed(from, replacement{
					start: offsets[start.old+d.Start],
					end:   offsets[start.old+d.End],
					text:  strings.Join(after[d.ReplStart:d.ReplEnd], ""),
				}))
			}
		}
		start = anchor{old: end.old + 1, wanted: end.wanted + 1}
	}
	return all
}

// piecesOf cuts a file into lines, and a line between its tags, since some tools write all on one.
func piecesOf(text string) (pieces []string) {
	start := 0
	for i := 1; i < len(text); i++ {
		if text[i-1] == '\n' || text[i-1] == '>' && text[i] != '\r' && text[i] != '\n' ||
			text[i-1] == '\r' && text[i] != '\n' {
			pieces = append(pieces, text[start:i])
			start = i
		}
	}
	return append(pieces, text[start:])
}

// anchor is a piece that stands once in each file, by its index in both.
type anchor struct{ old, wanted int }

// anchors leaves out the pieces that have moved past others.
func anchors(old, wanted []string) (found []anchor) {
	type census struct {
		count, index anchor
	}
	pieces := map[string]census{}
	for i, piece := range old {
		c := pieces[piece]
		c.count.old++
		c.index.old = i
		pieces[piece] = c
	}
	for i, piece := range wanted {
		c := pieces[piece]
		c.count.wanted++
		c.index.wanted = i
		pieces[piece] = c
	}
	isOther := func(piece string) bool { return pieces[piece].count != anchor{old: 1, wanted: 1} }
	old, wanted = slices.DeleteFunc(slices.Clone(old), isOther), slices.DeleteFunc(slices.Clone(wanted), isOther)
	next := 0
	for _, moved := range append(lcs.DiffLines(old, wanted), lcs.Diff{Start: len(old)}) {
		for _, piece := range old[next:moved.Start] {
			found = append(found, pieces[piece].index)
		}
		next = moved.End
	}
	return found
}

// narrowed leaves out the start and end that a replacement does not change. It splits no character and no CR LF.
func narrowed(from string, r replacement) replacement {
	old := from[r.start:r.end]
	splits := func(text string, at int) bool {
		return 0 < at && at < len(text) && (!utf8.RuneStart(text[at]) || text[at-1:at+1] == "\r\n")
	}
	head := 0
	for head < min(len(old), len(r.text)) && old[head] == r.text[head] {
		head++
	}
	for splits(old, head) || splits(r.text, head) {
		head--
	}
	old, text := old[head:], r.text[head:]
	tail := 0
	for tail < min(len(old), len(text)) && old[len(old)-1-tail] == text[len(text)-1-tail] {
		tail++
	}
	for splits(old, len(old)-tail) || splits(text, len(text)-tail) {
		tail--
	}
	return replacement{start: r.start + head, end: r.end - tail, text: text[:len(text)-tail]}
}
