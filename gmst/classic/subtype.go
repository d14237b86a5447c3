package classic

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Subtype tells whether other sends exactly what l sends, and receives at least what l receives.
func (l *Local) Subtype(other *Local) bool {
	s := subtyping{role: l.Role, assumed: map[[2]*term]bool{}}
	return l.Role == other.Role && s.holds(l.root, other.root)
}

// subtyping is coinductive: a pair of terms that comes up again while it is being checked is taken to hold.
type subtyping struct {
	role    cfsm.Role
	assumed map[[2]*term]bool
}

func (s subtyping) holds(sub, super *term) bool {
	sub, super = sub.unfold(), super.unfold()
	pair := [2]*term{sub, super}
	if s.assumed[pair] {
		return true
	}
	s.assumed[pair] = true
	for _, b := range super.branches {
		// The supertype may receive more, from the peer that the subtype waits for.
		mayBeExtra := len(sub.branches) > 0 && b.To == s.role && b.From == sub.branches[0].From
		shared := slices.ContainsFunc(sub.branches, func(c branch) bool { return c.Interaction == b.Interaction })
		if !shared && !mayBeExtra {
			return false
		}
	}
	for _, b := range sub.branches {
		matches := func(c branch) bool { return c.Interaction == b.Interaction && s.holds(b.next, c.next) }
		if !slices.ContainsFunc(super.branches, matches) {
			return false
		}
	}
	return true
}
