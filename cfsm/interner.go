package cfsm

// interner numbers values in the order in which it meets them. The zero value is ready to use.
type interner[T comparable] struct {
	number map[T]int
	values []T
}

func (in *interner[T]) of(value T) int {
	n, known := in.number[value]
	if !known {
		if in.number == nil {
			in.number = map[T]int{}
		}
		n = len(in.values)
		in.number[value] = n
		in.values = append(in.values, value)
	}
	return n
}
