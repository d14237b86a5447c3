package game

// PlaceCount is the number of places.
func (n *Net) PlaceCount() int { return len(n.home) }

// KeepsBusy tells whether a token on the place keeps its scope busy.
func (n *Net) KeepsBusy(p Place) bool { return !n.idle[p] }
