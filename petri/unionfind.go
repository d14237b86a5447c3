package petri

// unionFind holds disjoint classes. An element that was never joined is a class of its own, and is not a key.
type unionFind[T comparable] map[T]T

// find returns the representative of x's class, and halves the path to it.
func (u unionFind[T]) find(x T) T {
	for {
		parent, known := u[x]
		if !known || parent == x {
			return x
		}
		grandparent := u[parent]
		u[x] = grandparent
		x = grandparent
	}
}

func (u unionFind[T]) join(x, y T) {
	rootX, rootY := u.find(x), u.find(y)
	u[rootX] = rootY
	u[rootY] = rootY
}
