package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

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
	if err := p.writeFile(p.output, data); err != nil {
		// The outer error names the temporary file, which means nothing to the user.
		cause := cmp.Or(errors.Unwrap(err), err)
		return fmt.Errorf("cannot write %s: %w", p.output, cause)
	}
	if p.formatNotice != "" {
		p.say(p.formatNotice)
	}
	return nil
}

// writeFile writes a name such as /dev/stdout through the descriptor that is open already. Behind that may be a log,
// which has its earlier lines and gets later ones.
func (p *program) writeFile(name string, data []byte) error {
	path, err := followLinks(name)
	if err != nil {
		return err
	}
	switch descriptor, isOpen := descriptorOf(path); {
	case descriptor == 1:
		_, err = p.stdout.Write(data)
	case descriptor == 2:
		_, err = p.stderr.Write(data)
	case isOpen && isRegular(path): // a pipe has no position to keep, and can be opened anew
		file := os.NewFile(descriptor, name)
		_, err = file.Write(data)
		err = cmp.Or(err, file.Close())
	default:
		err = replaceFile(path, data)
	}
	return err
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// maxLinks is how many links in a row Linux follows.
const maxLinks = 40

// followLinks returns where a chain of links ends, whether or not a file is there. It stops at a descriptor.
func followLinks(path string) (string, error) {
	for range maxLinks {
		// Nothing may clean the path before this: "link/.." is not ".".
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if _, isOpen := descriptorOf(path); isOpen || err != nil {
			return path, nil //nolint:nilerr // what is no link is the end of the chain
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return "", errors.New("its links lead in a circle")
}

// descriptorOf recognises the names that macOS and Linux give to the open files of this process.
func descriptorOf(path string) (descriptor uintptr, isOpen bool) {
	folder, name := filepath.Split(path)
	if folder != "/dev/fd/" && folder != fmt.Sprintf("/proc/%d/fd/", os.Getpid()) {
		return 0, false
	}
	number, err := strconv.ParseUint(name, 10, 31)
	if err != nil {
		return 0, false
	}
	return uintptr(number), true
}
