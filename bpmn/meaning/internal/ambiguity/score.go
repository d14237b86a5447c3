package ambiguity

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Score says how badly the collaboration works under a reading. The fields count in their order, up to Unreached, and
// the zero value is perfect.
type Score struct {
	// Stalled lists the nodes with an open point whose own messages cannot pass. It comes before safety, since a
	// reading under which nothing happens is safe, and is not what the author meant.
	Stalled []*flow.Node
	// Danger grows from a safe verdict to an unsafe one.
	Danger int
	// Deviation grows with the distance from what the collaboration is to conform to, if there is such a thing.
	Deviation int
	// Crossing says that messages must cross, so that the synchronous runs do not show all that a pool does.
	Crossing bool
	// Unreached lists the messages that no synchronous run gets to.
	Unreached []*collab.Message

	// Fault, unless empty, says in a clause why the reading is unsafe.
	Fault string
}

// Outranks tells whether the score is better than the other, whatever their deviation and what follows it.
func (s Score) Outranks(other Score) bool { return s.compareSafety(other) < 0 }

func (s Score) compareSafety(other Score) int {
	return cmp.Or(cmp.Compare(len(s.Stalled), len(other.Stalled)), cmp.Compare(s.Danger, other.Danger))
}

func (s Score) betterThan(other Score) bool {
	if order := cmp.Or(s.compareSafety(other), cmp.Compare(s.Deviation, other.Deviation)); order != 0 {
		return order < 0
	}
	if s.Crossing != other.Crossing {
		return other.Crossing
	}
	return len(s.Unreached) < len(other.Unreached)
}

// passes tells whether no other reading can have a better result.
func (s Score) passes() bool { return len(s.Stalled) == 0 && s.Danger == 0 && s.Deviation == 0 }

func (s Score) perfect() bool { return s.passes() && !s.Crossing && len(s.Unreached) == 0 }

// sameResult tells whether the user would get the same answer under both readings. Of two that are unsafe, it does not
// matter how far they get.
func (s Score) sameResult(other Score) bool {
	if s.Fault != "" && other.Fault != "" {
		return true
	}
	return s.compareSafety(other) == 0 && (s.Deviation == 0) == (other.Deviation == 0)
}
