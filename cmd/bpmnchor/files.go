package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

type runner = func(*cobra.Command, []string) error

// producing runs a command whose product goes to the output, and whose findings go to standard error.
func (p *program) producing(work func(context.Context, []conformance.File) ([]byte, *conformance.Result)) runner {
	return func(c *cobra.Command, args []string) error {
		files, err := p.prepare(c, args)
		if err != nil {
			return err
		}
		if p.to == conformance.PNG && p.output == "" && isTerminal(p.stdout) {
			return errors.New("a PNG is not for the terminal; name a file with -o")
		}
		var product []byte
		var result *conformance.Result
		if err := p.await(c.Context(), func() { product, result = work(c.Context(), files) }); err != nil {
			return err
		}
		p.code = result.ExitCode()
		if err := report.Write(p.stderr, report.Options{Colour: colours(p.stderr)}, result); err != nil {
			return err
		}
		switch {
		case product == nil:
			p.say("nothing was written")
		case p.verify:
			return p.compare(product)
		default:
			return p.deliver(product)
		}
		return nil
	}
}

// reporting runs a command whose report goes to the output.
func (p *program) reporting(work func(context.Context, []conformance.File) ([]*conformance.Result, error)) runner {
	return func(c *cobra.Command, args []string) error {
		files, err := p.prepare(c, args)
		if err != nil {
			return err
		}
		var results []*conformance.Result
		var failure error
		if err := p.await(c.Context(), func() { results, failure = work(c.Context(), files) }); err != nil {
			return err
		}
		if failure != nil {
			return failure
		}
		for _, r := range results {
			p.code = max(p.code, r.ExitCode())
		}
		var text bytes.Buffer
		if err := report.Write(&text, report.Options{Format: p.format, Colour: p.output == "" && colours(p.stdout), Version: version()}, results...); err != nil {
			return err
		}
		return p.deliver(text.Bytes())
	}
}

func (p *program) prepare(c *cobra.Command, args []string) ([]conformance.File, error) {
	if err := p.settle(c); err != nil {
		return nil, err
	}
	files, piped := make([]conformance.File, len(args)), false
	for i, name := range args {
		if files[i].Name = name; name != "-" {
			continue
		}
		if piped {
			return nil, errors.New("standard input can be read only once")
		}
		files[i].Content, piped = p.stdin, true
	}
	return files, p.spare(append(files[:len(files):len(files)], conformance.File{Name: p.config}))
}

// spare refuses an output that is one of the inputs, under whatever name.
func (p *program) spare(inputs []conformance.File) error {
	output, err := os.Stat(p.output)
	if err != nil || !output.Mode().IsRegular() {
		return nil //nolint:nilerr // what is not there cannot be an input
	}
	for _, f := range inputs {
		input, err := os.Stat(f.Name)
		if file, isFile := f.Content.(*os.File); isFile {
			input, err = file.Stat()
		}
		if err == nil && os.SameFile(input, output) {
			return fmt.Errorf("the output %s is also an input; name another file", p.output)
		}
	}
	return nil
}

// compare fails if the output file differs from the product in more than its line ends, which Git may have changed.
func (p *program) compare(product []byte) error {
	stored, err := os.ReadFile(p.output)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if !bytes.Equal(stored, product) && !bytes.Equal(bytes.ReplaceAll(stored, []byte("\r\n"), []byte("\n")), product) {
		p.say(p.output + " is out of date; run the same command without --check to renew it")
		p.code = max(p.code, conformance.ExitErrors)
	}
	return nil
}

func (p *program) deliver(data []byte) error {
	if p.output == "" {
		_, err := p.stdout.Write(data)
		return err
	}
	if err := replace(p.output, data); err != nil {
		return fmt.Errorf("cannot write %s: %w", p.output, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// replace writes beside the file and renames, so that a reader sees the old content or the new and nothing between.
// It keeps a link and the file's permissions, and writes straight to what is no regular file, such as a pipe.
func replace(path string, data []byte) error {
	old, missing := os.Stat(path)
	if missing == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, old.Mode())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".bpmnchor-%x", rand.Uint64())) //nolint:gosec // O_EXCL guards the name
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)              //nolint:gosec // the umask applies
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err == nil && missing == nil {
		err = file.Chmod(old.Mode())
	}
	if err = cmp.Or(err, file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}
