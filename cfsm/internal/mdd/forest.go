package mdd

import "slices"

// Set is a set of states of one Forest.
type Set int32

const (
	// Empty has no state.
	Empty Set = 0
	// terminal lies below the last level, and holds the one state of no variables.
	terminal Set = 1
)

// arc leads from a value to what may follow it, which is never Empty.
type arc struct {
	value int32
	child Set
}

type node struct{ level, first, past int32 } // its arcs are arcs[first:past], by value

// memo is a remembered result.
type memo struct {
	operation    int32
	a, b, result Set
}

// Forest owns sets over the same variables.
type Forest struct {
	level    []int32 // by variable
	variable []int   // by level
	full     []Set   // by level, and terminal last
	nodes    []node
	arcs     []arc
	unique   []Set // open addressing; Empty is a free slot
	memos    []memo
	stored   int     // results since memos last grew
	stack    []arc   // the arcs of the nodes that are being built
	last     int32   // the last operation number in use
	visited  []int32 // by node: the operation that last walked over it
	check    func(states int) error
	work     int
	err      error
}

const (
	// bytesPerState is how much of a forest weighs as one state of an explicit search.
	bytesPerState = 128
	// maxBytes bounds the nodes, arcs and unique table however generous the budget is.
	maxBytes = 256 << 20
	// maxMemos keeps the remembered results within 64 MB.
	maxMemos = 1 << 22
	// checkInterval is how many results lie between looks at the budget: about a millisecond's worth.
	checkInterval = 1 << 12
	firstTable    = 1 << 10
)

// New returns a forest in which variable v has the values 0 to sizes[v]-1, and order lists the variables from the top.
// The forest calls check, such as lts.Budget.Check, with its size in states, and stops with the first error. At 256 MB
// it reports a size above every limit.
func New(sizes, order []int, check func(states int) error) *Forest {
	f := &Forest{
		level:    make([]int32, len(sizes)),
		variable: order,
		full:     make([]Set, len(sizes)+1),
		nodes:    []node{Empty: {level: int32(len(sizes))}, terminal: {level: int32(len(sizes))}},
		unique:   make([]Set, firstTable),
		memos:    make([]memo, firstTable),
		last:     lastFixedOperation,
		check:    check,
	}
	f.full[len(sizes)] = terminal
	for level := len(order) - 1; level >= 0; level-- {
		f.level[order[level]] = int32(level)
		for value := range sizes[order[level]] {
			f.push(int32(value), f.full[level+1])
		}
		f.full[level] = f.finish(int32(level), 0)
	}
	f.poll()
	return f
}

// Watch replaces the check that was given to [New].
func (f *Forest) Watch(check func(states int) error) { f.check = check }

// Err is the error that stopped the forest, if any.
func (f *Forest) Err() error { return f.err }

// Nodes is the number of nodes built so far.
func (f *Forest) Nodes() int { return len(f.nodes) }

// All is the set of all states.
func (f *Forest) All() Set { return f.full[0] }

func (f *Forest) poll() {
	const nodeBytes, arcBytes, slotBytes, aboveEveryLimit = 12, 8, 4, 1<<31 - 1
	if f.err != nil {
		return
	}
	bytes := len(f.nodes)*nodeBytes + len(f.arcs)*arcBytes + len(f.unique)*slotBytes
	states := bytes / bytesPerState
	if bytes > maxBytes {
		states = aboveEveryLimit
	}
	f.err = f.check(states)
}

func (f *Forest) tick(work int) {
	f.work += work
	if f.work >= checkInterval {
		f.work = 0
		f.poll()
	}
}

func (f *Forest) arcsOf(s Set) []arc { return f.arcs[f.nodes[s].first:f.nodes[s].past] }

func (f *Forest) levelOf(s Set) int32 { return f.nodes[s].level }

// child is what may follow a value.
func (f *Forest) child(s Set, value int32) Set {
	arcs := f.arcsOf(s)
	if int(value) < len(arcs) && arcs[value].value == value {
		return arcs[value].child
	}
	if i, found := find(arcs, value); found {
		return arcs[i].child
	}
	return Empty
}

// find returns the position of a value among arcs, or the one that it would get.
func find(arcs []arc, value int32) (int, bool) {
	low, high := 0, len(arcs)
	for low < high {
		if middle := (low + high) / 2; arcs[middle].value < value {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(arcs) && arcs[low].value == value
}

// push appends an arc to the node that is being built. Values must come in order.
func (f *Forest) push(value int32, child Set) {
	if child != Empty {
		f.stack = append(f.stack, arc{value, child})
	}
}

// add unites a set with what follows a value in the node whose arcs start at base. It tells whether that grew.
func (f *Forest) add(base int, value int32, child Set) bool {
	if child == Empty {
		return false
	}
	i, found := find(f.stack[base:], value)
	if !found {
		f.stack = slices.Insert(f.stack, base+i, arc{value, child})
		return true
	}
	old := f.stack[base+i].child
	united := f.Union(old, child)
	f.stack[base+i].child = united
	return united != old
}

// finish takes the arcs from base on off the stack, and returns their node.
func (f *Forest) finish(level int32, base int) Set {
	arcs := f.stack[base:]
	f.stack = f.stack[:base]
	if len(arcs) == 0 || f.err != nil {
		return Empty
	}
	f.tick(len(arcs) / 8) // a wide node is several results' worth of work
	slot := f.slotFor(arcs)
	if s := f.unique[slot]; s != Empty {
		return s
	}
	s := Set(len(f.nodes))
	f.nodes = append(f.nodes, node{level, int32(len(f.arcs)), int32(len(f.arcs) + len(arcs))})
	f.arcs = append(f.arcs, arcs...)
	f.unique[slot] = s
	if 2*len(f.nodes) > len(f.unique) {
		f.unique = make([]Set, 2*len(f.unique))
		f.index()
	}
	return s
}

// index enters every node in the unique table, which is empty.
func (f *Forest) index() {
	for s := terminal + 1; int(s) < len(f.nodes); s++ {
		f.unique[f.slotFor(f.arcsOf(s))] = s
	}
}

// slotFor finds the slot of the node with these arcs, or a free one. The children imply the level.
func (f *Forest) slotFor(arcs []arc) int {
	var hash uint64
	for _, a := range arcs {
		hash = mix(hash ^ pack(a.value, a.child))
	}
	mask := len(f.unique) - 1
	slot := int(hash>>33) & mask
	for f.unique[slot] != Empty && !slices.Equal(f.arcsOf(f.unique[slot]), arcs) {
		slot = (slot + 1) & mask
	}
	return slot
}

func pack(high int32, low Set) uint64 { return uint64(high)<<32 | uint64(low) }

// mix multiplies by 2^64 over the golden ratio, which spreads its input over the high bits.
func mix(x uint64) uint64 { return (x ^ x>>29) * 0x9e3779b97f4a7c15 }

// operation returns a fresh number under which results can be remembered.
func (f *Forest) operation() int32 {
	f.last++
	return f.last
}

func (f *Forest) memoFor(operation int32, a, b Set) *memo {
	return &f.memos[int(mix(mix(pack(operation, a))+uint64(b))>>33)&(len(f.memos)-1)]
}

// recall looks a result up. A stopped forest knows every result to be Empty, which unwinds all recursions.
func (f *Forest) recall(operation int32, a, b Set) (Set, bool) {
	if f.err != nil {
		return Empty, true
	}
	m := f.memoFor(operation, a, b)
	return m.result, m.operation == operation && m.a == a && m.b == b
}

// remember stores and returns a result. It may push out another.
func (f *Forest) remember(operation int32, a, b, result Set) Set {
	f.tick(1)
	f.stored++
	// Results that are of no more use should not make the table grow, so it keeps in step with the nodes.
	if f.stored > len(f.memos) && len(f.memos) < min(maxMemos, 8*len(f.nodes)) {
		old := f.memos
		f.memos = make([]memo, 4*len(old))
		f.stored = 0
		for _, m := range old {
			*f.memoFor(m.operation, m.a, m.b) = m
		}
	}
	*f.memoFor(operation, a, b) = memo{operation, a, b, result}
	return result
}
