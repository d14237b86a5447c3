package cfsm

import (
	"encoding/binary"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// queues interns the contents of channels. Number 0 is the empty one.
type queues struct {
	contents [][]lts.Label
	number   map[string]uint32
	// pushed and removed remember results by queue and message, since a search asks for the same ones very often.
	pushed, removed map[[2]uint32]uint32
	// size is the total length of the contents.
	size int
}

func newQueues() *queues {
	return &queues{
		contents: [][]lts.Label{nil},
		number:   map[string]uint32{"": 0},
		pushed:   map[[2]uint32]uint32{},
		removed:  map[[2]uint32]uint32{},
	}
}

func (q *queues) intern(content []lts.Label) uint32 {
	var key []byte
	for _, message := range content {
		key = binary.AppendVarint(key, int64(message))
	}
	n, known := q.number[string(key)]
	if !known {
		n = uint32(len(q.contents))
		q.number[string(key)] = n
		q.contents = append(q.contents, content)
		q.size += len(content)
	}
	return n
}

func (q *queues) push(queue uint32, message lts.Label) uint32 {
	key := [2]uint32{queue, uint32(message)}
	n, known := q.pushed[key]
	if !known {
		n = q.intern(append(slices.Clip(q.contents[queue]), message))
		q.pushed[key] = n
	}
	return n
}

// remove takes out the oldest copy of a message that the queue holds.
func (q *queues) remove(queue uint32, message lts.Label) uint32 {
	key := [2]uint32{queue, uint32(message)}
	n, known := q.removed[key]
	if !known {
		at := slices.Index(q.contents[queue], message)
		n = q.intern(slices.Delete(slices.Clone(q.contents[queue]), at, at+1))
		q.removed[key] = n
	}
	return n
}

// follows tells whether the peer has given answers that the machine has yet to repeat. The parity of an answer
// says whose it is.
func (q *queues) follows(register uint32, a action) bool {
	return register != 0 && q.contents[register][0]%2 == a.echo%2
}

// agree returns the register after an answer, or false if the peer has answered otherwise. The machine that is ahead
// adds its answer, and the one that follows takes it out again.
func (q *queues) agree(register uint32, a action) (uint32, bool) {
	if !q.follows(register, a) {
		return q.push(register, a.message), true
	}
	if q.contents[register][0] != a.echo {
		return 0, false
	}
	return q.remove(register, a.echo), true
}
