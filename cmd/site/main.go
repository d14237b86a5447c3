// Command site builds the static site: the front end of bpmnchor serve, with the engine as WebAssembly. Run it in a
// checkout:
//
//	go run ./cmd/site -o site
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/bpmnchor/bpmnchor/conformance"
)

func main() {
	folder := flag.String("o", "site", "write the site to this `folder`")
	timeout := flag.Duration("timeout", conformance.DefaultTimeout, "give up a model after this `time`")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(conformance.ExitUnusable)
	}
	if err := write(context.Background(), *folder, *timeout); err != nil {
		fmt.Fprintln(os.Stderr, "site:", err)
		os.Exit(conformance.ExitErrors)
	}
	fmt.Fprintf(os.Stdout, "Put the folder %s on any web server.\n", *folder)
}

// write leaves other files in the folder alone.
func write(ctx context.Context, folder string, timeout time.Duration) error {
	// A browser's timers overflow after 24 days, and nobody waits a day.
	if timeout <= 0 || timeout > 24*time.Hour {
		return errors.New("-timeout must be more than 0, and at most 24h")
	}
	files, err := build(ctx, timeout)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o755); err != nil { //nolint:gosec // a web server must read it
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o644); err != nil { //nolint:gosec // as above
			return err
		}
	}
	return nil
}
