package cfsm

import (
	"encoding/binary"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// configuration holds each machine's state, then each channel's interned content.
type configuration []uint32

// store numbers configurations. They lie packed in one slice, found through an open-addressed table.
type store struct {
	width, count int
	packed       []uint32
	table        []int32 // number + 1
}

func newStore(width int) *store { return &store{width: width, table: make([]int32, 16)} }

func (s *store) at(n int) configuration { return s.packed[n*s.width : (n+1)*s.width] }

// weight counts wide configurations as several states, so that a limit on states bounds memory too.
func (s *store) weight() int { return s.count * (1 + s.width/32) }

func (s *store) slot(c configuration) int {
	hash := uint64(len(c))
	for _, word := range c {
		hash = (hash ^ uint64(word)) * 0x9E3779B97F4A7C15
		hash ^= hash >> 29
	}
	mask := len(s.table) - 1
	i := int(hash>>16) & mask
	for s.table[i] != 0 && !slices.Equal(s.at(int(s.table[i])-1), c) {
		i = (i + 1) & mask
	}
	return i
}

func (s *store) intern(c configuration) (n int, fresh bool) {
	i := s.slot(c)
	if s.table[i] != 0 {
		return int(s.table[i]) - 1, false
	}
	s.packed = append(s.packed, c...)
	s.count++
	s.table[i] = int32(s.count)
	if 2*s.count > len(s.table) {
		s.table = make([]int32, 4*len(s.table))
		for old := range s.count {
			s.table[s.slot(s.at(old))] = int32(old + 1)
		}
	}
	return s.count - 1, true
}

// queues interns the contents of channels. Number 0 is the empty one.
type queues struct {
	contents [][]lts.Label
	number   map[string]uint32
	pushed   map[[2]uint32]uint32
	removed  map[[2]uint32]uint32
	// size is the total length of the contents.
	size int
}

func newQueues() *queues {
	return &queues{
		contents: [][]lts.Label{nil}, number: map[string]uint32{"": 0},
		pushed: map[[2]uint32]uint32{}, removed: map[[2]uint32]uint32{},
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
		q.number[string(key)], q.contents = n, append(q.contents, content)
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

// follows tells whether the peer has given answers that the machine has yet to repeat.
func (q *queues) follows(register uint32, a action) bool {
	return register != 0 && q.contents[register][0]%2 == a.echo%2
}

// agree returns the register after an answer, or false if the peer has answered otherwise.
func (q *queues) agree(register uint32, a action) (uint32, bool) {
	if !q.follows(register, a) {
		return q.push(register, a.message), true
	}
	if q.contents[register][0] != a.echo {
		return 0, false
	}
	return q.remove(register, a.echo), true
}
