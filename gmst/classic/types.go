package classic

import (
	"errors"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// term is a global or a local type. It is one of:
//
//	a choice     with branches; a single message is a choice of one
//	rec t . T    with the name t and the body T
//	t            with the name t and, as binder, the recursion that it stands for
//	end          with none of these
type term struct {
	branches     []branch
	name         string
	body, binder *term
	// sent is 1 + the index of the branch whose message is on its way, in a global type that is running; else 0.
	sent int
	line int
}

// branch is a message, and what follows it.
type branch struct {
	cfsm.Interaction
	next *term
	// sends is needed only where a role talks to itself, which KMC allows.
	sends bool
}

func (b branch) sentBy(role cfsm.Role) bool { return b.From == role && (b.To != role || b.sends) }

// unfold passes recursions and variables. It ends because recursion is guarded.
func (t *term) unfold() *term {
	for t.body != nil || t.binder != nil {
		if t.body != nil {
			t = t.body
		} else {
			t = t.binder
		}
	}
	return t
}

// choices lists the unfolded terms that t reaches, itself first, with their numbers.
func (t *term) choices() (order []*term, number map[*term]int) {
	first := t.unfold()
	order = []*term{first}
	number = map[*term]int{first: 0}
	for i := 0; i < len(order); i++ {
		for _, b := range order[i].branches {
			next := b.next.unfold()
			if _, known := number[next]; !known {
				number[next] = len(order)
				order = append(order, next)
			}
		}
	}
	return order, number
}

// Global is a classical global type.
type Global struct{ root *term }

// Local is a classical local type. As in KMC, one choice may also mix peers and directions.
type Local struct {
	Role cfsm.Role
	root *term
}

// ErrNoType is wrapped by every reason why a system or a global type has no classical counterpart.
var ErrNoType = errors.New("no classical type")
