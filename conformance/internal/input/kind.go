package input

import (
	"bytes"
	"regexp"
	"sync"
)

// kind is the language of a file.
type kind uint8

const (
	otherText kind = iota
	xmlText
	machineText
	globalText
	localText
	classicGlobalText
	classicLocalText
)

// opening is how the texts of one kind begin.
type opening struct {
	kind    kind
	pattern *regexp.Regexp
}

// openings are tried in order, since "A: def" also begins like "A:". They are compiled on first use, so that reading
// BPMN does not pay for them.
var openings = sync.OnceValue(func() []opening {
	const (
		space = `[\s\v\x{85}\pZ]`                                 // as the scanners have it, with the no-break space
		gap   = `(?:` + space + `|--.*\n|//.*\n|/\*(?s:.*?)\*/)*` // white space and comments
		name  = `(?:"(?:[^"\\]|\\.)*"|[\pL\pM\pN_']+)` + gap
	)
	begins := func(k kind, pattern string) opening {
		return opening{kind: k, pattern: regexp.MustCompile(`^` + gap + pattern)}
	}
	return []opening{
		begins(machineText, `\.(?:outputs|state)`),
		begins(globalText, `def`+space),
		begins(localText, name+`:`+gap+`def`+space),
		begins(classicGlobalText, `(?:rec`+space+`|μ|end`+gap+`$|`+name+`(?:->|→))`),
		begins(classicLocalText, name+`:`),
	}
})

func kindOf(text []byte) kind {
	if start := bytes.TrimSpace(text); len(start) == 0 || start[0] == '<' {
		return xmlText
	}
	// A pattern takes seconds to pass over 64 MB of comment. No text opens with that much.
	const headSize = 256 << 10
	for _, o := range openings() {
		if o.pattern.Match(text[:min(len(text), headSize)]) {
			return o.kind
		}
	}
	// With a damaged beginning, the parser of the likely kind can still say where the damage is.
	switch {
	case bytes.Contains(text, []byte("\n.state graph")):
		return machineText
	case bytes.Contains(text, []byte("/BPMN/")):
		return xmlText
	}
	return otherText
}
