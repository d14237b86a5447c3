//go:build !(js && slim)

package bpmn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// Select returns the ids of the elements that an XPath picks, and of all elements inside them. A picked attribute
// or text stands for the nearest element with an id. The prefix bpmn always means the model's namespace; other
// prefixes mean what the file declares, and one that it does not declare picks nothing.
func (d *Document) Select(expression string) (ids []string, err error) {
	return d.SelectContext(context.Background(), expression)
}

// SelectContext is [Document.Select] that gives up with the context's error.
func (d *Document) SelectContext(ctx context.Context, expression string) (ids []string, err error) {
	defer func() {
		// The XPath library panics on some expressions that it has compiled.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the XPath %q cannot be evaluated: %v", expression, cause)
		}
	}()
	stop := halt.On(ctx)
	defer stop.End(&err)
	if err := validateXPath(expression); err != nil {
		return nil, fmt.Errorf("the XPath %q is not valid: %w", expression, err)
	}
	if d.root == nil {
		return nil, nil
	}
	top, err := xmlquery.Parse(stop.Reader(withoutDeclaration(d.text)))
	if err != nil {
		return nil, errorAt(d.File, 0, "XPath cannot read the file: %v", err)
	}
	spaces := d.namespacesFor(expression)
	compiled, err := xpath.CompileWithNS(expandWildcards(expression, spaces), spaces)
	if err != nil {
		return nil, fmt.Errorf("the XPath %q is not valid: %w", expression, err)
	}
	picked := compiled.Select(&navigator{NodeNavigator: xmlquery.CreateXPathNavigator(top), halt: stop})
	expanded := map[*xmlquery.Node]bool{}
	for picked.MoveNext() {
		node := picked.Current().(*navigator).Current() //nolint:forcetypeassert // the library only copies ours
		for node != nil && (node.Type != xmlquery.ElementNode || node.SelectAttr("id") == "") {
			node = node.Parent
		}
		if node != nil && !expanded[node] {
			expanded[node] = true
			ids = appendIDs(ids, node)
		}
	}
	return ids, nil
}

// navigator lets an XPath stop at any step. One with a path in a condition can take time without bound.
type navigator struct {
	*xmlquery.NodeNavigator
	halt *halt.Point
}

func (n *navigator) NodeType() xpath.NodeType {
	n.halt.Check()
	return n.NodeNavigator.NodeType()
}

func (n *navigator) Copy() xpath.NodeNavigator {
	n.halt.Check()
	return &navigator{NodeNavigator: new(*n.NodeNavigator), halt: n.halt}
}

func (n *navigator) MoveTo(other xpath.NodeNavigator) bool {
	ours, is := other.(*navigator)
	return is && n.NodeNavigator.MoveTo(ours.NodeNavigator)
}

// xpathToken matches a string literal, a wildcard with its prefix, or a round bracket.
var xpathToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`'[^']*'|"[^"]*"|[\pL_][\pL\pN_.-]*:\*|[()]`)
})

// validateXPath is stricter than the library, which stops without complaint at the first token that does not fit. It
// would take "//task @name='x'" for "//task", and so pick far more than was meant.
func validateXPath(expression string) error {
	depth := 0
	for _, token := range xpathToken().FindAllString(expression, -1) {
		switch token {
		case "(":
			depth++
		case ")":
			depth--
		}
		if depth < 0 {
			return errors.New("a bracket is closed that was not opened")
		}
	}
	compiled, err := xpath.Compile(expression)
	if err != nil {
		return err
	}
	// Within brackets, the library has to read on to the end.
	if _, err := xpath.Compile("(" + expression + ")"); err != nil {
		return errors.New("there is text after its end; is an operator or a square bracket missing?")
	}
	empty := xmlquery.CreateXPathNavigator(&xmlquery.Node{Type: xmlquery.DocumentNode})
	if _, picksNodes := compiled.Evaluate(empty).(*xpath.NodeIterator); !picksNodes {
		return errors.New("it gives a value, and picks no elements; put a condition in square brackets")
	}
	return nil
}

// expandWildcards spells "prefix:*" as a test of the namespace, since the library lets it match nothing.
func expandWildcards(expression string, spaces map[string]string) string {
	return xpathToken().ReplaceAllStringFunc(expression, func(token string) string {
		prefix, isWildcard := strings.CutSuffix(token, ":*")
		if !isWildcard {
			return token
		}
		// A URI may hold an apostrophe, but never a quotation mark.
		return `*[namespace-uri()="` + cmp.Or(spaces[prefix], undeclared) + `"]`
	})
}

// undeclared is a namespace without elements.
const undeclared = "urn:undeclared"

// namespacesFor binds every prefix that an XPath may use.
func (d *Document) namespacesFor(expression string) map[string]string {
	spaces := map[string]string{}
	// The library refuses a prefix that is not bound, so each word before a colon starts in a namespace without
	// elements. Binding a word that is no prefix, such as "child" in "child::a", does no harm.
	for beforeColon := range strings.SplitSeq(expression, ":") {
		prefix := beforeColon[strings.LastIndexAny(beforeColon, "/@[(|, =:")+1:]
		spaces[prefix] = undeclared
	}
	// The root comes last, so that its declarations win.
	for _, e := range append(d.root.FindElements("//*"), d.root) {
		for _, a := range e.Attr {
			if a.Space == "xmlns" {
				spaces[a.Key] = a.Value
			}
		}
	}
	spaces["bpmn"] = namespace(d.root, d.root.Space)
	return spaces
}

// appendIDs appends the ids of a node and of all inside it.
func appendIDs(ids []string, node *xmlquery.Node) []string {
	if id := node.SelectAttr("id"); id != "" {
		ids = append(ids, id)
	}
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		ids = appendIDs(ids, child)
	}
	return ids
}
