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
	stem := legalID(wish)
	id := stem
	for n := 2; ids[id]; n++ {
		id = stem + "_" + strconv.Itoa(n)
	}
	ids[id] = true
	return id
}

// legalID returns a legal id as it is, and else one like it: "1 x" becomes "id_1_x".
func legalID(wish string) string {
	id := strings.Map(func(r rune) rune {
		if isIDCharacter(r) {
			return r
		}
		return '_'
	}, wish)
	// An underscore may lead only where nothing was replaced, so "注文" becomes "id___" and not "__".
	if id != "" && (unicode.IsLetter(rune(id[0])) || id[0] == '_' && id == wish) {
		return id
	}
	return "id_" + id
}

func isIDCharacter(r rune) bool {
	return r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-.", r))
}

// bareID drops a prefix or a file name from a reference: "tns:a" and "other.bpmn#a" both become "a".
func bareID(ref string) string { return ref[strings.LastIndexAny(ref, ":#")+1:] }

// usedIDs adds the ids in a tree to a set, and returns the set.
func usedIDs(e *etree.Element, ids IDs) IDs {
	if id := attr(e, "id"); id != "" {
		ids[id] = true
	}
	for _, child := range e.ChildElements() {
		usedIDs(child, ids)
	}
	return ids
}
