package report

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// The objects of a SARIF fix. A region and its content are either text or bytes.
type (
	sarifFix struct {
		Description sarifMessage          `json:"description"`
		Changes     []sarifArtifactChange `json:"artifactChanges"`
	}
	sarifArtifactChange struct {
		Artifact     sarifArtifactLocation `json:"artifactLocation"`
		Replacements []sarifReplacement    `json:"replacements"`
	}
	sarifReplacement struct {
		Deleted  sarifSpan    `json:"deletedRegion"`
		Inserted sarifContent `json:"insertedContent,omitzero"`
	}
	sarifSpan struct {
		StartLine   int  `json:"startLine,omitempty"`
		StartColumn int  `json:"startColumn,omitempty"`
		EndLine     int  `json:"endLine,omitempty"`
		EndColumn   int  `json:"endColumn,omitempty"`
		ByteOffset  *int `json:"byteOffset,omitempty"`
		ByteLength  *int `json:"byteLength,omitempty"`
	}
	sarifContent struct {
		Text   string `json:"text,omitempty"`
		Binary []byte `json:"binary,omitempty"`
	}
)

const (
	// sarifColumnKind is how editors count, and so what a viewer assumes that ignores the run's word on it.
	sarifColumnKind = "utf16CodeUnits"
	// maxSARIFFixBytes bounds the fixes of a report. Each finding repeats its model's whole repair, and GitHub refuses
	// a file above 10 MB when compressed.
	maxSARIFFixBytes = 8 << 20
	// bytesPerReplacement is about what the indented JSON takes around the inserted text.
	bytesPerReplacement = 400
)

// sarifFixes hands out the fixes of one report.
type sarifFixes struct {
	// made holds each result's fix. It is nil if the result has none.
	made           map[*conformance.Result]*sarifFix
	bytes, omitted int
}

// of gives the fix of a finding that has edits, if there is room for it.
func (s *sarifFixes) of(f ranked) []sarifFix {
	if len(f.Repair) == 0 {
		return nil
	}
	fix, known := s.made[f.result]
	if !known {
		fix = sarifFixOf(f.result)
		s.made[f.result] = fix
	}
	if fix == nil {
		return nil
	}
	size := fix.size()
	if s.bytes+size > maxSARIFFixBytes {
		s.omitted++
		return nil
	}
	s.bytes += size
	return []sarifFix{*fix}
}

func (fix *sarifFix) size() int {
	size := len(fix.Description.Text)
	for _, change := range fix.Changes {
		for _, r := range change.Replacements {
			size += bytesPerReplacement + len(r.Inserted.Text) + len(r.Inserted.Binary)
		}
	}
	return size
}

// sarifFixOf is always the whole repair, since no part of it has been checked alone.
func sarifFixOf(result *conformance.Result) *sarifFix {
	if result.Repair == nil {
		return nil
	}
	fix := &sarifFix{Description: sarifMessage{Text: sarifLiteral.Replace(describeRepair(result))}}
	for _, file := range result.Repair.Files {
		if file.Original == nil {
			return nil
		}
		if changes := sarifReplacements(file); len(changes) > 0 {
			artifact := sarifArtifactLocation{URI: fileURI(file.Name)}
			fix.Changes = append(fix.Changes, sarifArtifactChange{Artifact: artifact, Replacements: changes})
		}
	}
	if len(fix.Changes) == 0 {
		return nil
	}
	return fix
}

func describeRepair(result *conformance.Result) string {
	var sentences []string
	addsMessage := false
	for _, edit := range result.Repair.Edits {
		sentences = append(sentences, Printable(edit.Text))
		addsMessage = addsMessage || edit.AddsMessage
	}
	mended := 0
	for _, f := range result.Findings {
		if len(f.Repair) > 0 {
			mended++
		}
	}
	if addsMessage {
		sentences = append(sentences, "The partner must agree to each new message.")
	}
	if mended > 1 {
		sentences = append(sentences,
			fmt.Sprintf("This is one repair for %d findings, and was checked as a whole. Apply it only once.", mended))
	}
	if !result.Repair.Passes {
		sentences = append(sentences, "The model does not yet pass the check with it.")
	}
	return strings.Join(sentences, " ")
}

func sarifReplacements(file conformance.Mended) (all []sarifReplacement) {
	original := string(file.Original)
	asText := hasLinesAndColumns(file.Original) && hasLinesAndColumns(file.Content)
	at := cursor{text: original, line: 1, column: 1}
	for _, r := range replacements(original, string(file.Content)) {
		var s sarifReplacement
		if asText {
			s.Deleted.StartLine, s.Deleted.StartColumn = at.advance(r.start)
			s.Deleted.EndLine, s.Deleted.EndColumn = at.advance(r.end)
			s.Inserted.Text = r.text
		} else {
			s.Deleted = sarifSpan{ByteOffset: new(r.start), ByteLength: new(r.end - r.start)}
			s.Inserted.Binary = append(s.Inserted.Binary, r.text...)
		}
		all = append(all, s)
	}
	return all
}

// hasLinesAndColumns tells whether all readers of SARIF count alike in a file. It must be UTF-8, which UTF-16 with its
// zeros may seem to be, and have no CR without an LF, which ends a line for an editor but not for SARIF.
func hasLinesAndColumns(data []byte) bool {
	return utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 &&
		bytes.Count(data, []byte("\r")) == bytes.Count(data, []byte("\r\n"))
}

// cursor goes forwards through a text.
type cursor struct {
	text                 string
	offset, line, column int
}

func (c *cursor) advance(offset int) (line, column int) {
	for i, r := range c.text[c.offset:offset] {
		switch {
		case r == '\n':
			c.line++
			c.column = 1
		case r != '\uFEFF' || c.offset+i > 0: // a byte order mark takes no column
			c.column += utf16.RuneLen(r)
		}
	}
	c.offset = offset
	return c.line, c.column
}
