package cfsm

import (
	"math/bits"
	"slices"
)

// configuration holds each machine's state, then each channel's interned content, then each event's alerts.
type configuration []uint32

// store numbers configurations. They lie packed in pages, found through an open-addressed table. A single slice would
// need twice its memory each time that it grows.
type store struct {
	width, count int
	pages        [][]uint32
	pageBits     int     // a page holds 1<<pageBits configurations
	table        []int32 // a configuration's number + 1, or 0; its length is a power of two
}

func newStore(width int) *store {
	const pageWords = 1 << 18 // up to twice as many, so one or two megabytes
	return &store{width: width, pageBits: bits.Len(uint(pageWords / max(width, 1))), table: make([]int32, 16)}
}

func (s *store) at(n int) configuration {
	start := (n & (1<<s.pageBits - 1)) * s.width
	return s.pages[n>>s.pageBits][start : start+s.width]
}

// wordsPerState is how many words of a configuration or of a queue cost about as much memory as a state with its edges.
const wordsPerState = 32

// weight counts wide configurations as several states, so that a limit on states bounds memory too.
func (s *store) weight() int { return s.count * (1 + s.width/wordsPerState) }

// find returns the place of c in the table, or else the free place where it belongs.
func (s *store) find(c configuration) int {
	// Fibonacci hashing. A product carries differences upwards only, so the shifts bring high bits down again.
	const golden = 0x9E3779B97F4A7C15 // 2^64 divided by the golden ratio
	hash := uint64(len(c))
	for _, word := range c {
		hash = (hash ^ uint64(word)) * golden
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
	i := s.find(c)
	if s.table[i] != 0 {
		return int(s.table[i]) - 1, false
	}
	page := s.count >> s.pageBits
	if page == len(s.pages) {
		// The first page starts empty, since most searches are small.
		s.pages = append(s.pages, make([]uint32, 0, min(page, 1)*s.width<<s.pageBits))
	}
	s.pages[page] = append(s.pages[page], c...)
	s.count++
	s.table[i] = int32(s.count)
	if 2*s.count > len(s.table) { // linear probing slows down in a table that is more than half full
		s.grow()
	}
	return s.count - 1, true
}

// grow takes a table four times as large. It is small beside the configurations, which are all hashed again.
func (s *store) grow() {
	s.table = make([]int32, 4*len(s.table))
	for n := range s.count {
		s.table[s.find(s.at(n))] = int32(n + 1)
	}
}
