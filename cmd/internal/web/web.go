// Package web holds the front end: a list of models and a toolbar around the page that conformance.Page writes.
//
// It is plain JavaScript modules, with types in JSDoc comments. app.js drives a back end through the interface in
// types.js. There are two: served.js asks the server, and static.js asks the engine in a worker.
package web

import (
	"embed"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

//go:embed files
var embedded embed.FS

// Form is one of the two ways to run the front end.
type Form struct {
	// scripts are its own, the entry point first.
	scripts []string
	// scriptSources and directives are what it adds to the security policy.
	scriptSources, directives string
}

// Served is the form that talks to the server.
func Served() Form { return Form{scripts: []string{"served.js"}} }

// Static is the form that runs the engine in the browser. Its worker comes from a blob, because only such a worker
// inherits the security policy.
func Static() Form {
	return Form{
		scripts:       []string{"static.js", "engine.js", "worker.js"},
		scriptSources: " 'wasm-unsafe-eval'",
		directives:    "; worker-src blob:",
	}
}

// Index is the name of the file that a browser opens.
const Index = "index.html"

// Files returns the files of the form by their names.
func (f Form) Files() map[string][]byte {
	files := map[string][]byte{}
	entries, _ := fs.ReadDir(embedded, "files") // what is embedded can be read
	for _, entry := range entries {
		name := entry.Name()
		ofOneForm := slices.Contains(slices.Concat(Served().scripts, Static().scripts), name)
		if !ofOneForm || slices.Contains(f.scripts, name) {
			files[name], _ = embedded.ReadFile("files/" + name)
		}
	}
	blanks := strings.NewReplacer("{{policy}}", f.policy(), "{{script}}", f.scripts[0])
	files[Index] = []byte(blanks.Replace(string(files[Index])))
	return files
}

// policy is the content security policy. The frame with a result inherits it, so it also allows the script and the
// style of that page, by their hashes.
func (f Form) policy() string {
	page := conformance.Page(&conformance.Result{})
	hashes := func(directive string) string {
		return string(regexp.MustCompile(directive + `((?: 'sha256-[^']+')+)`).FindSubmatch(page)[1])
	}
	return "default-src 'none'; base-uri 'none'; form-action 'none'; connect-src 'self'; frame-src blob:; " +
		"img-src data: blob:; style-src 'self'" + hashes("style-src") +
		"; script-src 'self'" + hashes("script-src") + f.scriptSources + f.directives
}
