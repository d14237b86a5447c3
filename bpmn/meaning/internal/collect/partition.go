package collect

// Partition is a union-find structure. An item that it has not seen is a class by itself.
type Partition[T comparable] map[T]T

// Find returns the representative of the item's class.
func (p Partition[T]) Find(item T) T {
	root := item
	for {
		parent, linked := p[root]
		if !linked {
			break
		}
		root = parent
	}
	for item != root {
		parent := p[item]
		p[item] = root
		item = parent
	}
	return root
}

// Union merges two classes under the representative of the first.
func (p Partition[T]) Union(x, y T) {
	kept, merged := p.Find(x), p.Find(y)
	if kept != merged {
		p[merged] = kept
	}
}
