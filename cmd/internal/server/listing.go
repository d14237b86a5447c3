package server

import (
	"context"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// This file chooses models as conformance.Expand does, which cannot be confined to a folder. A test compares the two.

// mayBeModel tells from its name whether a file may be served. Nothing that a request names is read without this.
func mayBeModel(name string) bool {
	extensions := []string{".bpmn", ".bpmn2", ".xml", ".fsm", ".global", ".local", ".classic"}
	return slices.Contains(extensions, strings.ToLower(path.Ext(name))) &&
		filepath.IsLocal(name) && name == filepath.ToSlash(filepath.Clean(name)) &&
		!slices.ContainsFunc(strings.Split(name, "/"), isPassedOver)
}

func isPassedOver(name string) bool { return strings.HasPrefix(name, ".") || name == "node_modules" }

// list returns the models in and below the folder, in the order of their names.
func (f *folder) list(ctx context.Context) ([]string, error) {
	f.root.renew()
	candidates := map[string]bool{}
	if err := f.walk(ctx, ".", candidates); err != nil {
		return nil, err
	}
	models := slices.Sorted(maps.Keys(candidates))
	models = slices.DeleteFunc(models, func(name string) bool { return f.fingerprint(name) == absent })
	models = withoutBuiltCopies(models)

	f.mutex.Lock()
	defer f.mutex.Unlock()
	maps.DeleteFunc(f.sightings, func(name string, _ sighting) bool { return !candidates[name] })
	f.listed = models
	return models, nil
}

// lastListed is quick even in a large folder, but may be a moment behind.
func (f *folder) lastListed() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.listed
}

func (f *folder) walk(ctx context.Context, parent string, found map[string]bool) error {
	entries, err := f.entries(parent)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := path.Join(parent, entry.Name())
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case entry.IsDir() && !isPassedOver(entry.Name()):
			_ = f.walk(ctx, name, found) // a folder that has just gone, or is closed to us, does not hide the others
		case isPlain(entry.Type()) && mayBeModel(name):
			found[name] = true
		}
	}
	return ctx.Err()
}

func (f *folder) entries(name string) ([]fs.DirEntry, error) {
	opened, err := f.root.open(name)
	if err != nil {
		return nil, err
	}
	defer opened.Close() //nolint:errcheck // it is only read
	return opened.ReadDir(-1)
}

// withoutBuiltCopies drops a file below a build folder if a file of its name lies elsewhere in the same module.
func withoutBuiltCopies(names []string) []string {
	sources := map[string][]string{}
	for _, name := range names {
		if _, isBuilt := moduleOf(name); !isBuilt {
			sources[path.Base(name)] = append(sources[path.Base(name)], name)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		module, isBuilt := moduleOf(name)
		return isBuilt && slices.ContainsFunc(sources[path.Base(name)], func(source string) bool {
			return strings.HasPrefix(source, module)
		})
	})
}

// moduleOf returns "shop/" for "shop/target/classes/order.bpmn".
func moduleOf(name string) (module string, isBuilt bool) {
	for part := range strings.SplitAfterSeq(name, "/") {
		if slices.Contains([]string{"target/", "build/", "bin/", "out/", "dist/"}, part) {
			return module, true
		}
		module += part
	}
	return "", false
}
