package executor

import (
	"encoding/xml"
	"strconv"
	"strings"
)

// element is any XML element. Namespaces are ignored.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []*element `xml:",any"`
	Text       string     `xml:",chardata"`
}

func (e *element) tag() string { return e.XMLName.Local }

// get returns an attribute, or "" if it or the element is missing.
func (e *element) get(name string) string {
	if e == nil {
		return ""
	}
	for _, attribute := range e.Attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

func (e *element) is(name string) bool { return e.get(name) == "true" }

func (e *element) integer(name string, otherwise int) int {
	value, err := strconv.Atoi(e.get(name))
	if err != nil {
		return otherwise
	}
	return value
}

func (e *element) all(tag string) (found []*element) {
	for _, child := range e.Children {
		if child.tag() == tag {
			found = append(found, child)
		}
	}
	return found
}

func (e *element) first(tag string) *element {
	if found := e.all(tag); len(found) > 0 {
		return found[0]
	}
	return nil
}

// definition returns the first event definition, or nil.
func (e *element) definition() *element {
	for _, child := range e.Children {
		if strings.HasSuffix(child.tag(), "EventDefinition") {
			return child
		}
	}
	return nil
}

// document is a file with an index of its elements.
type document struct {
	root   *element
	byID   map[string]*element
	parent map[*element]*element
	// broken holds the ids of flows and links that lack an end.
	broken []string
	// touching holds the ids of the flows with a loose end that counts as attached.
	touching []string
}

func parse(content []byte) (*document, error) {
	doc := &document{root: &element{}, byID: map[string]*element{}, parent: map[*element]*element{}}
	if err := xml.Unmarshal(content, doc.root); err != nil {
		return nil, err
	}
	doc.index(doc.root)
	doc.attachLooseEnds()
	return doc, nil
}

func (d *document) index(e *element) {
	if id := e.get("id"); id != "" {
		d.byID[id] = e
	}
	for _, child := range e.Children {
		d.parent[child] = e
		d.index(child)
	}
}

// follow returns the element that an attribute refers to, or nil.
func (d *document) follow(e *element, attribute string) *element { return d.byID[e.get(attribute)] }

// normalised is a name without case and white space.
func normalised(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), "")) }
