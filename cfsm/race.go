package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// raceState is a state of a search that starts after a receive, and asks whether the message of a rival receive
// must be caused by it. If not, the two messages race.
type raceState struct {
	state int
	rival lts.Label
	// informed marks those whose further steps are caused by the receive: its machine, and whoever has since had
	// a message from an informed one.
	informed marks
}

// marks is a set of small numbers that can be part of a map's key. It has one byte for each number.
type marks string

func noMarks(size int) marks { return marks(make([]byte, size)) }

func (m marks) has(i int) bool { return m[i] == 1 }

func (m marks) with(i int) marks { return m[:i] + "\x01" + m[i+1:] }
