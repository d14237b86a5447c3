package phrase

import "strings"

// Names holds those of the users' names that could be taken for the end of a sentence or of a quotation. The zero
// value has none.
type Names struct {
	// bare holds the names with a full stop that stand without quotes, and quoting the names with a quotation mark.
	bare, quoting map[string]bool
}

// AddBare notes a name that findings do not quote, such as that of a pool or a file.
func (n *Names) AddBare(name string) {
	if strings.Contains(name+" ", ". ") || strings.Contains(name, `"`) {
		n.bare = with(n.bare, name)
	}
	n.AddQuoted(name)
}

// AddQuoted notes a name that findings put in quotes.
func (n *Names) AddQuoted(name string) {
	if strings.Contains(name, `"`) {
		n.quoting = with(n.quoting, name)
	}
}

func with(set map[string]bool, name string) map[string]bool {
	if set == nil {
		set = map[string]bool{}
	}
	set[name] = true
	return set
}

// FirstSentence is the text up to the first full stop before a space that is neither in quotes nor in a name. If
// there is none, it is the whole text.
func (n Names) FirstSentence(text string) string {
	inName := n.bareIn(text)
	for at := 0; at < len(text); at++ {
		switch {
		case inName[at]:
		case text[at] == '"':
			at += n.quotedLength(text[at+1:])
		case strings.HasPrefix(text[at:], ". "):
			return text[:at+1]
		}
	}
	return text
}

// bareIn marks the bytes of a text that belong to a bare name.
func (n Names) bareIn(text string) []bool {
	inName := make([]bool, len(text))
	for name := range n.bare {
		for from := 0; ; {
			at := strings.Index(text[from:], name)
			if at < 0 {
				break
			}
			start, end := from+at, from+at+len(name)
			// A pool that is called "1." is not the end of "line 21."
			if start == 0 || text[start-1] == ' ' || text[start-1] == '(' {
				for i := start; i < end; i++ {
					inName[i] = true
				}
			}
			from = end
		}
	}
	return inName
}

// maxInnerQuotes keeps the search for the end of a quotation linear. No name that people read has more.
const maxInnerQuotes = 32

// quotedLength is the length of the name with which a text begins, with its closing quote. It is 0 if none closes it.
func (n Names) quotedLength(text string) (length int) {
	end := 0
	for range maxInnerQuotes {
		at := strings.IndexByte(text[end:], '"')
		if at < 0 {
			break
		}
		end += at + 1
		if length == 0 || n.quoting[text[:end-1]] {
			length = end
		}
	}
	return length
}
