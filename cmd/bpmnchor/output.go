package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// refuseOverwriting fails if the output is one of the inputs, under whatever name.
func (p *program) refuseOverwriting(inputs ...conformance.File) error {
	output, err := os.Stat(p.output)
	if err != nil || !output.Mode().IsRegular() {
		return nil //nolint:nilerr // only a regular file that exists has content to lose
	}
	for _, file := range inputs {
		if input, err := statInput(file); err == nil && os.SameFile(input, output) {
			return fmt.Errorf("the output %s is also an input; name another file", p.output)
		}
	}
	return nil
}

// statInput also finds the file behind standard input, as in "convert - -o a.bpmn < a.bpmn".
func statInput(input conformance.File) (fs.FileInfo, error) {
	if file, isFile := input.Content.(*os.File); isFile {
		return file.Stat()
	}
	return os.Stat(input.Name)
}

// compareOutput raises the exit code if the output file is missing, or differs from the product in more than its
// line ends, which Git may have changed.
func (p *program) compareOutput(product []byte) error {
	stored, err := os.ReadFile(p.output)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// The bytes as they are count too, because a PNG has CR LF in its signature.
	withUnixLineEnds := bytes.ReplaceAll(stored, []byte("\r\n"), []byte("\n"))
	if bytes.Equal(stored, product) || bytes.Equal(withUnixLineEnds, product) {
		return nil
	}
	p.say(p.output + " is out of date; run the same command without --check to renew it")
	p.raiseExitCode(conformance.ExitErrors)
	return nil
}

func (p *program) writeOutput(data []byte) error {
	if p.output == "" {
		_, err := p.stdout.Write(data)
		return err
	}
	if err := replaceFile(p.output, data); err != nil {
		// The outer error names the temporary file, which means nothing to the user.
		cause := cmp.Or(errors.Unwrap(err), err)
		return fmt.Errorf("cannot write %s: %w", p.output, cause)
	}
	return nil
}

// replaceFile writes beside the file and renames, so that a reader sees the old content or the new and nothing
// between. It keeps a link and the file's permissions, and writes straight to what is no regular file, such as a pipe.
func replaceFile(path string, data []byte) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, old.Mode())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary, err := createTemporary(filepath.Dir(path))
	if err != nil {
		return err
	}
	_, err = temporary.Write(data)
	if err == nil && exists {
		err = temporary.Chmod(old.Mode())
	}
	err = cmp.Or(err, temporary.Close())
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first error is the one to report
	}
	return err
}

// createTemporary is os.CreateTemp with the permissions of any new file, where that allows only the owner in.
func createTemporary(dir string) (*os.File, error) {
	name := fmt.Sprintf(".bpmnchor-%x", rand.Uint64()) //nolint:gosec // O_EXCL guards the name
	path := filepath.Join(dir, name)
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // the umask applies
}
