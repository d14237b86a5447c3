package classic

import (
	"fmt"
	"strconv"
)

// maxTerms limits a type that is built from machines. A tree repeats what follows a choice, so it can be
// exponentially larger than they are.
const maxTerms = 50_000

var errTooLarge = fmt.Errorf("%w: as a tree it would have more than %d messages", ErrNoType, maxTerms)

// treeBuilder unrolls a graph into a term, and keeps only the recursions that are used. Its caller makes an empty
// binder on entering a node, asks for a variable where a path comes back to that node, and binds on leaving it.
type treeBuilder struct{ size, variables int }

// grow counts a message, and tells whether there is room for it.
func (b *treeBuilder) grow() bool {
	b.size++
	return b.size <= maxTerms
}

// variable refers to a binder. Binders are named t, t1, t2, ... as they are first used.
func (b *treeBuilder) variable(binder *term) *term {
	if binder.name == "" {
		binder.name = "t"
		if b.variables > 0 {
			binder.name += strconv.Itoa(b.variables)
		}
		b.variables++
	}
	return &term{name: binder.name, binder: binder}
}

// bind puts the binder round the body, if a variable refers to it.
func (b *treeBuilder) bind(binder, body *term) *term {
	if binder.name == "" {
		return body
	}
	binder.body = body
	return binder
}
