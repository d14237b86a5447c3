package verbatim

import (
	"strings"

	"github.com/beevik/etree"
)

const whiteSpace = " \t\r\n"

func isBlank(text string) bool { return strings.Trim(text, whiteSpace) == "" }

// scanner cuts up text that a parser has accepted. So it only looks for the ends of pieces, and takes names and values
// from the parser's tree.
type scanner struct {
	file *File
	rest string
	// failed says that text and tree differ. The rest is then empty, which ends every loop.
	failed bool
}

func (s *scanner) fail() {
	s.failed = true
	s.rest = ""
}

// take cuts off the next bytes. A length below 0 is a search that has found nothing.
func (s *scanner) take(length int) string {
	if length < 0 {
		s.fail()
		return ""
	}
	piece := s.rest[:length]
	s.rest = s.rest[length:]
	return piece
}

func (s *scanner) skip(markup string) bool {
	rest, found := strings.CutPrefix(s.rest, markup)
	s.rest = rest
	return found
}

func (s *scanner) expect(markup string) {
	if !s.skip(markup) {
		s.fail()
	}
}

func (s *scanner) skipPast(markup string) {
	s.take(strings.Index(s.rest, markup))
	s.expect(markup)
}

func (s *scanner) space() string {
	return s.take(len(s.rest) - len(strings.TrimLeft(s.rest, whiteSpace)))
}

func (s *scanner) name() string { return s.take(strings.IndexAny(s.rest, whiteSpace+"/>")) }

// since is what has been passed since the rest was start.
func (s *scanner) since(start string) string { return start[:len(start)-len(s.rest)] }

// content cuts off all before the next start or end tag.
func (s *scanner) content() string {
	start := s.rest
	for {
		s.take(strings.IndexByte(s.rest, '<'))
		switch {
		case s.skip("<!--"):
			s.skipPast("-->")
		case s.skip("<![CDATA["):
			s.skipPast("]]>")
		case s.skip("<?"):
			s.skipPast("?>")
		case s.skip("<!"):
			s.skipDeclaration()
		default:
			return s.since(start)
		}
	}
}

// skipDeclaration passes the rest of a <!DOCTYPE>, which may hold strings, comments and further declarations.
func (s *scanner) skipDeclaration() {
	for depth := 1; depth > 0 && !s.failed; {
		s.take(strings.IndexAny(s.rest, `<>"'`))
		switch {
		case s.skip("<!--"):
			s.skipPast("-->")
		case s.skip("<"):
			depth++
		case s.skip(">"):
			depth--
		case !s.failed:
			s.skipPast(s.take(1))
		}
	}
}

func (s *scanner) element(parent *Element, parsed *etree.Element) *Element {
	s.file.halt.Check()
	e := &Element{Tag: parsed.Tag, Parsed: parsed, prefix: parsed.Space, file: s.file, parent: parent}
	e.lead = s.content()
	s.expect("<")
	e.name = s.name()
	e.attributes = make([]attribute, len(parsed.Attr))
	for i, a := range parsed.Attr {
		e.attributes[i] = s.attribute(a)
	}
	e.Space = s.file.canonical(e.Namespace(e.prefix))
	e.startSlack = s.space()
	e.closesItself = s.skip("/")
	s.expect(">")
	for _, token := range parsed.Child {
		if child, is := token.(*etree.Element); is {
			e.link(s.element(e, child), e.last)
		}
	}
	if !e.closesItself {
		e.tail = s.content()
		s.expect("</")
		s.expect(e.name)
		e.endSlack = s.space()
		s.expect(">")
	}
	return e
}

func (s *scanner) attribute(parsed etree.Attr) attribute {
	a := attribute{key: parsed.FullKey(), value: parsed.Value, space: s.space()}
	start := s.rest
	s.take(strings.IndexAny(s.rest, `"'`))
	if s.failed {
		return a
	}
	quote := s.take(1)
	a.opening = s.since(start)
	a.spelling = s.take(strings.Index(s.rest, quote))
	s.expect(quote)
	return a
}
