package input

import (
	"bytes"
	"context"
	"io"
	"os"
)

// Held is a file that can be read more than once.
type Held struct {
	// Size is in bytes. It is 0 for a file that cannot be found.
	Size int64
	name string
	// content and failure are what a stream has given. A regular file stays on the disk, and has neither.
	content []byte
	failure error
}

// Hold reads a stream, such as a pipe, to its end or to that of the context. An error shows when the file is read.
func (f File) Hold(ctx context.Context) Held {
	if f.Content != nil {
		f.Content = interruptible{Reader: f.Content, stopped: ctx.Err}
	} else if info, err := os.Stat(f.Name); err != nil {
		return Held{name: f.Name}
	} else if info.Mode().IsRegular() {
		return Held{name: f.Name, Size: info.Size()}
	}
	content, err := f.read()
	if err == nil {
		err = io.EOF
	}
	return Held{name: f.Name, Size: int64(len(content)), content: content, failure: err}
}

// File returns the file, unread.
func (h Held) File() File {
	if h.failure == nil {
		return File{Name: h.name}
	}
	return File{Name: h.name, Content: io.MultiReader(bytes.NewReader(h.content), failing{h.failure})}
}

type interruptible struct {
	io.Reader
	stopped func() error
}

func (r interruptible) Read(buffer []byte) (int, error) {
	if err := r.stopped(); err != nil {
		return 0, err
	}
	return r.Reader.Read(buffer)
}

type failing struct{ err error }

func (r failing) Read([]byte) (int, error) { return 0, r.err }
