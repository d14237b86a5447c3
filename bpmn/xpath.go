package bpmn

import (
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"
)

// Select returns the ids of the elements that an XPath picks, and of all elements inside them. A picked attribute
// or text stands for the nearest element with an id. The prefix bpmn always means the model's namespace; other
// prefixes mean what the file declares, and one that it does not declare picks nothing.
func (d *Document) Select(expression string) (ids []string, err error) {
	defer func() {
		// The XPath library panics on some expressions that it has compiled.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the XPath %q cannot be evaluated: %v", expression, cause)
		}
	}()
	if _, err := xpath.Compile(expression); err != nil {
		return nil, fmt.Errorf("the XPath %q is not valid: %w", expression, err)
	}
	if d.root == nil {
		return nil, nil
	}
	top, err := xmlquery.Parse(withoutDeclaration(d.text))
	if err != nil {
		return nil, &Error{d.File, 0, "XPath cannot read the file: " + err.Error()}
	}
	spaces := map[string]string{}
	for before := range strings.SplitSeq(expression, ":") {
		prefix := before[strings.LastIndexAny(before, "/@[(|, =:")+1:]
		spaces[prefix] = "urn:undeclared"
	}
	for _, e := range append(d.root.FindElements("//*"), d.root) {
		for _, a := range e.Attr {
			if a.Space == "xmlns" {
				spaces[a.Key] = a.Value
			}
		}
	}
	spaces["bpmn"] = namespace(d.root, d.root.Space)
	compiled, err := xpath.CompileWithNS(expression, spaces)
	if err != nil {
		return nil, fmt.Errorf("the XPath %q is not valid: %w", expression, err)
	}
	for _, node := range xmlquery.QuerySelectorAll(top, compiled) {
		for node != nil && (node.Type != xmlquery.ElementNode || node.SelectAttr("id") == "") {
			node = node.Parent
		}
		if node != nil {
			ids = appendIDs(ids, node)
		}
	}
	return ids, nil
}

func appendIDs(ids []string, node *xmlquery.Node) []string {
	if id := node.SelectAttr("id"); id != "" {
		ids = append(ids, id)
	}
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		ids = appendIDs(ids, child)
	}
	return ids
}
