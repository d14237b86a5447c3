package main

const (
	// ballastSize lets some dozens of usual files pass between two collections.
	ballastSize = 16 << 20
	// manyFiles is the number from which that saves more than the larger heap costs.
	manyFiles = 20
)

// ballastFor returns memory to hold, untouched, while so many files are checked. The collector runs whenever the heap
// has doubled. Without ballast that is once for every two files, and takes a sixth of the time.
func ballastFor(files int) []byte {
	if files < manyFiles {
		return nil
	}
	return make([]byte, ballastSize)
}
