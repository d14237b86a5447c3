// Package input reads files, tells their kind from their content, and picks the model in them that is meant.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// File is an input that has not been read yet.
type File struct {
	Name string
	// Content is read once. If it is nil, the file of that name is.
	Content io.Reader
}

// Text returns the file as UTF-8.
func (f File) Text() ([]byte, error) {
	data, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	return bpmn.Decode(f.Name, data)
}

// Bytes returns the file as it is stored.
func (f File) Bytes() ([]byte, error) {
	data, err := f.read()
	if pathError, is := errors.AsType[*fs.PathError](err); is {
		err = pathError.Err // the finding names the file already
	}
	if err != nil {
		return nil, &bpmn.Error{File: f.Name, Cause: "cannot read it: " + err.Error()}
	}
	return data, nil
}

func (f File) read() ([]byte, error) {
	if f.Content != nil {
		return readAll(f.Content, 0)
	}
	file, err := os.Open(f.Name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	if size > bpmn.MaxSize {
		return nil, fmt.Errorf("the file is larger than %d MB", bpmn.MaxSize>>20)
	}
	return readAll(file, int(size))
}

// readAll reads at most one byte beyond the largest size allowed, which is enough for decoding to refuse it.
func readAll(content io.Reader, expectedSize int) ([]byte, error) {
	var buffer bytes.Buffer
	buffer.Grow(expectedSize + bytes.MinRead)
	_, err := buffer.ReadFrom(io.LimitReader(content, bpmn.MaxSize+1))
	return buffer.Bytes(), err
}
