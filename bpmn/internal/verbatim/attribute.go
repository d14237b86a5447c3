package verbatim

import (
	"slices"
	"strings"
)

type attribute struct {
	// key is the name with its prefix. It and the value are decoded.
	key, value string
	// space stands before the attribute, opening goes from its name to its first quote, and spelling is its value.
	space, opening, spelling string
}

func (a attribute) quote() string { return a.opening[len(a.opening)-1:] }

func (e *Element) indexOf(key string) int {
	return slices.IndexFunc(e.attributes, func(a attribute) bool { return a.key == key })
}

// Keys lists the names of the attributes, with their prefixes.
func (e *Element) Keys() []string {
	keys := make([]string, len(e.attributes))
	for i, a := range e.attributes {
		keys[i] = a.key
	}
	return keys
}

// Has tells whether the element has an attribute.
func (e *Element) Has(key string) bool { return e.indexOf(key) >= 0 }

// Get is the trimmed value of an attribute, or empty.
func (e *Element) Get(key string) string {
	if i := e.indexOf(key); i >= 0 {
		return strings.TrimSpace(e.attributes[i].value)
	}
	return ""
}

// Set gives an attribute a value, or removes it if that is empty.
func (e *Element) Set(key, value string) {
	if value != "" {
		e.put(key, value)
	} else if i := e.indexOf(key); i >= 0 {
		if i+1 < len(e.attributes) && e.attributes[i+1].space == "" {
			e.attributes[i+1].space = " "
		}
		e.attributes = slices.Delete(e.attributes, i, i+1)
	}
}

func (e *Element) put(key, value string) {
	i := e.indexOf(key)
	if i < 0 {
		i = e.addAttribute(key)
	}
	if a := &e.attributes[i]; a.value != value {
		a.value = value
		a.spelling = e.file.coding.spell(value, a.quote())
	}
}

// addAttribute adds an empty attribute where the file's other elements with the tag have it, and returns its index.
func (e *Element) addAttribute(key string) int {
	usual := e.file.habits.keys[e.Tag]
	at := len(e.attributes)
	if rank := slices.Index(usual, key); rank >= 0 {
		for at > 0 && slices.Contains(usual[rank:], e.attributes[at-1].key) {
			at--
		}
	}
	space, quote := " ", e.file.habits.quote
	if len(e.attributes) > 0 {
		last := e.attributes[len(e.attributes)-1]
		quote = last.quote()
		if breaksLine(last.space) {
			space = last.space
		}
	}
	opening := e.file.spellName(key) + "=" + quote
	e.attributes = slices.Insert(e.attributes, at, attribute{key: key, space: space, opening: opening})
	return at
}

// spellName encodes a name that is ASCII but for the prefixes that the file declares.
func (f *File) spellName(name string) string {
	parts := strings.Split(name, ":")
	for i, part := range parts {
		if spelling, declared := f.habits.spellings[part]; declared {
			parts[i] = spelling
		}
	}
	return strings.Join(parts, ":")
}
