package verbatim

import "strings"

// declarationOf is the name of the attribute that declares a prefix.
func declarationOf(prefix string) string {
	if prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + prefix
}

// Qualified joins a prefix, which may be empty, and a name.
func Qualified(prefix, name string) string {
	if prefix == "" {
		return name
	}
	return prefix + ":" + name
}

// Namespace resolves a prefix as seen from the element. It is empty for one that is not declared.
func (e *Element) Namespace(prefix string) string {
	key := declarationOf(prefix)
	for ; e != nil; e = e.parent {
		if i := e.indexOf(key); i >= 0 {
			return e.attributes[i].value
		}
	}
	return ""
}

// Declare binds a prefix on the element.
func (e *Element) Declare(prefix, namespace string) { e.put(declarationOf(prefix), namespace) }

// Prefix is the element's own prefix.
func (e *Element) Prefix() string { return e.prefix }

// prefixes yields the prefixes that are declared on the element or around it, the nearest first.
func (e *Element) prefixes(yield func(string) bool) {
	for ; e != nil; e = e.parent {
		for _, a := range e.attributes {
			prefix, declares := strings.CutPrefix(a.key, "xmlns:")
			if a.key == "xmlns" {
				prefix, declares = "", true
			}
			if declares && !yield(prefix) {
				return
			}
		}
	}
}

// PrefixOf finds a prefix that stands for a namespace at the element: its own, the file's usual one, or any.
func (e *Element) PrefixOf(space string) (prefix string, found bool) {
	fits := func(prefix string) bool { return e.file.canonical(e.Namespace(prefix)) == space }
	if e.Space == space {
		return e.prefix, true
	}
	if usual := e.file.habits.prefixes[space]; fits(usual) {
		return usual, true
	}
	for prefix := range e.prefixes {
		if fits(prefix) {
			return prefix, true
		}
	}
	return "", false
}

// keepScope declares on an element what its prefixes meant inside its former parent, where they mean something else.
func (e *Element) keepScope(former *Element) {
	keep := func(prefix string) {
		if meant := former.Namespace(prefix); !e.Has(declarationOf(prefix)) && e.Namespace(prefix) != meant {
			e.Declare(prefix, meant)
		}
	}
	keep("")
	for prefix := range former.prefixes {
		keep(prefix)
	}
}
