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
		return nil, errorAt(d.File, 0, "XPath cannot read the file: %v", err)
	}
	compiled, err := xpath.CompileWithNS(expression, d.namespacesFor(expression))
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

// namespacesFor binds every prefix that an XPath may use.
func (d *Document) namespacesFor(expression string) map[string]string {
	spaces := map[string]string{}
	// The library refuses a prefix that is not bound, so each word before a colon starts in a namespace without
	// elements. Binding a word that is no prefix, such as "child" in "child::a", does no harm.
	for beforeColon := range strings.SplitSeq(expression, ":") {
		prefix := beforeColon[strings.LastIndexAny(beforeColon, "/@[(|, =:")+1:]
		spaces[prefix] = "urn:undeclared"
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
