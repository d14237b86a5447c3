package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"io/fs"
	"strings"
	"sync"
)

//go:embed style/*.css script/*.js
var assets embed.FS

// The files of the style and of the script are joined in the order of their names. No script file but main.js does
// anything as it loads, and that waits for the document, so their order does not matter.
var (
	style  = sync.OnceValue(func() string { return joined("style/*.css") })
	script = sync.OnceValue(func() string { return "\"use strict\";\n" + joined("script/*.js") })
)

func joined(pattern string) string {
	names, _ := fs.Glob(assets, pattern) // the patterns are well formed
	var all strings.Builder
	for _, name := range names {
		content, _ := assets.ReadFile(name) // Glob has just found it
		all.Write(content)
	}
	// A checkout on Windows may have other line ends, and a browser hashes the text after it has changed them.
	return strings.ReplaceAll(all.String(), "\r\n", "\n")
}

func securityPolicy() string {
	const others = "default-src 'none'; img-src data:"
	return others + "; style-src " + hashSource(style()) + "; script-src " + hashSource(script())
}

// hashSource is how a security policy allows exactly this inline style or script.
func hashSource(code string) string {
	sum := sha256.Sum256([]byte(code))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
