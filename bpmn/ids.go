package bpmn

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/beevik/etree"
)

// IDs gives out ids that every tool accepts: ASCII, starting with a letter or an underscore, and each used once.
type IDs map[string]bool

// Fresh returns the wish if it is legal and free, else an id like it.
func (ids IDs) Fresh(wish string) string {
	stem := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '-' && r != '.' {
			return '_'
		}
		return r
	}, wish)
	if stem == "" || !unicode.IsLetter(rune(stem[0])) && (stem != wish || stem[0] != '_') {
		stem = "id_" + stem
	}
	id := stem
	for n := 2; ids[id]; n++ {
		id = stem + "_" + strconv.Itoa(n)
	}
	ids[id] = true
	return id
}

// usedIDs collects the ids in a tree.
func usedIDs(e *etree.Element, ids IDs) IDs {
	if id := attr(e, "id"); id != "" {
		ids[id] = true
	}
	for _, child := range e.ChildElements() {
		usedIDs(child, ids)
	}
	return ids
}

func isReference(name string) bool {
	return strings.HasSuffix(name, "Ref") && name != "structureRef" && name != "implementationRef" ||
		name == "default" || name == "bpmnElement" || name == "incoming" || name == "outgoing"
}

// mendIDs replaces the ids that are illegal, and rewrites references as bare ids.
func mendIDs(root *etree.Element) {
	ids, renamed := usedIDs(root, IDs{}), map[string]string{}
	var standard []*etree.Element
	var collect func(*etree.Element)
	collect = func(e *etree.Element) {
		if !in(e, modelSpace) && !in(e, diagramSpace) || e.Tag == "extensionElements" {
			return
		}
		if id := attr(e, "id"); id != "" && (IDs{}).Fresh(id) != id {
			renamed[id] = ids.Fresh(id)
		}
		standard = append(standard, e)
		for _, child := range e.ChildElements() {
			collect(child)
		}
	}
	collect(root)
	mend := func(ref string) string {
		ref = strings.TrimSpace(ref)
		if bare := ref[strings.LastIndexAny(ref, ":#")+1:]; !ids[ref] && (ids[bare] || strings.Contains(ref, "#")) {
			ref = bare
		}
		if id, is := renamed[ref]; is {
			return id
		}
		return ref
	}
	for _, e := range standard {
		for i, a := range e.Attr {
			if a.Space == "" && (a.Key == "id" || isReference(a.Key)) {
				e.Attr[i].Value = mend(a.Value)
			}
		}
		if isReference(e.Tag) {
			e.SetText(mend(e.Text()))
		}
	}
}
