package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/cmd/internal/web"
)

const module = "github.com/bpmnchor/bpmnchor"

// build returns the site's files by their names.
func build(ctx context.Context, timeout time.Duration) (map[string][]byte, error) {
	checkout, err := runGo(ctx, "list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return nil, fmt.Errorf("run this in a checkout of bpmnchor: %w", err)
	}
	files := web.Static().Files()
	if files["site.json"], err = settings(checkout, timeout); err != nil {
		return nil, err
	}
	if files["engine.wasm.gz"], err = engine(ctx); err != nil {
		return nil, err
	}
	support, err := supportScript(ctx)
	if err != nil {
		return nil, err
	}
	files["worker.js"] = slices.Concat(support, files["worker.js"])
	return files, nil
}

// example is a model that the site offers. Its remark stands in the list until it has been checked.
type example struct {
	studio.File
	Remark string `json:"remark"`
}

// settings returns site.json. It holds the examples too, so that trying one takes no request.
func settings(checkout string, timeout time.Duration) ([]byte, error) {
	var examples []example
	for _, source := range []struct{ path, remark string }{
		{"order.bpmn", "Three parties that fit"},
		{"out-of-stock.bpmn", "An answer that never comes"},
		{"examples/appointment.bpmn", "A guess at what will arrive"},
		{"examples/delivery.bpmn", "Each waits for the other"},
		{"examples/loan.bpmn", "Branches that are not joined"},
	} {
		content, err := os.ReadFile(filepath.Join(checkout, "testdata", source.path))
		if err != nil {
			return nil, err
		}
		file := studio.File{Name: filepath.Base(source.path), Content: content}
		examples = append(examples, example{File: file, Remark: source.remark})
	}
	return json.Marshal(struct {
		Seconds  float64   `json:"seconds"`
		Examples []example `json:"examples"`
	}{timeout.Seconds(), examples})
}

// engine compiles and compresses the engine. The tag slim leaves out what the site has no use for, and -l
// turns inlining off, which saves a seventh of the download.
func engine(ctx context.Context) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "bpmnchor-site")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // the system clears its temporary files too
	output := filepath.Join(scratch, "engine.wasm")
	_, err = runGo(ctx, "build", "-tags=slim", "-gcflags=all=-l", "-trimpath", "-ldflags=-s -w",
		"-o", output, module+"/cmd/internal/engine")
	if err != nil {
		return nil, err
	}
	program, err := os.ReadFile(output)
	if err != nil {
		return nil, err
	}
	if program, err = joinSegments(program); err != nil {
		return nil, err
	}
	var compressed bytes.Buffer
	compressor, _ := gzip.NewWriterLevel(&compressed, gzip.BestCompression) // the level is valid
	_, err = compressor.Write(program)
	err = errors.Join(err, compressor.Close())
	return compressed.Bytes(), err
}

// supportScript returns wasm_exec.js, which must be of the same release of Go as the compiler.
func supportScript(ctx context.Context) ([]byte, error) {
	root, err := runGo(ctx, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
}

// runGo runs the go command for WebAssembly, and returns the line that it prints.
func runGo(ctx context.Context, arguments ...string) (string, error) {
	command := exec.CommandContext(ctx, "go", arguments...) //nolint:gosec // the arguments are our own
	command.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", arguments[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}
