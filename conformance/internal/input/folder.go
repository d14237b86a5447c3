package input

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Expand returns the models in and below a folder, in the order of their names. Any other file stands for itself.
// Copies that a build has made are left out.
func Expand(file File) ([]File, error) {
	if file.Content != nil || !isFolder(file.Name) {
		return []File{file}, nil
	}
	var found []File
	// The last separator makes the walk follow a link that the user has named.
	root := filepath.Clean(file.Name) + string(filepath.Separator)
	err := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != root && belongsToTools(entry.Name()):
			return filepath.SkipDir
		case !entry.IsDir() && isModel(name):
			found = append(found, File{Name: name})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, &bpmn.Error{File: file.Name, Cause: "the folder holds no model"}
	}
	return withoutBuiltCopies(root, found), nil
}

// isBuildFolder tells those in which Maven, Gradle, Eclipse, IntelliJ and npm put copies of a project's resources.
func isBuildFolder(name string) bool {
	return slices.Contains([]string{"target", "build", "bin", "out", "dist"}, name)
}

// withoutBuiltCopies drops a file in a build folder if the folder's own parent has a source of that name, even one that
// has been changed since. Without a source, a folder called "build" may well hold models.
func withoutBuiltCopies(root string, files []File) []File {
	// modules holds, for a file in a build folder, the path up to that folder.
	modules := map[string]string{}
	sources := map[string][]string{}
	for _, file := range files {
		relative, _ := filepath.Rel(root, file.Name) // it was found below the root
		path := strings.Split(filepath.ToSlash(relative), "/")
		if at := slices.IndexFunc(path, isBuildFolder); at >= 0 {
			modules[file.Name] = strings.Join(append(path[:at], ""), "/")
		} else {
			sources[filepath.Base(relative)] = append(sources[filepath.Base(relative)], filepath.ToSlash(relative))
		}
	}
	return slices.DeleteFunc(files, func(file File) bool {
		module, isBuilt := modules[file.Name]
		inModule := func(source string) bool { return strings.HasPrefix(source, module) }
		return isBuilt && slices.ContainsFunc(sources[filepath.Base(file.Name)], inModule)
	})
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

func belongsToTools(folder string) bool {
	return strings.HasPrefix(folder, ".") || folder == "node_modules"
}

func isModel(name string) bool {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return false
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".bpmn", ".bpmn2", ".fsm", ".global", ".local", ".classic":
		return true
	case ".xml":
		return beginsLike(name, isBPMN)
	case ".txt":
		return beginsLike(name, isTextModel)
	}
	return false
}

// beginsLike tests the beginning of a file. One that cannot be opened passes, so that it is reported.
func beginsLike(name string, test func(head []byte) bool) bool {
	file, err := os.Open(name)
	if err != nil {
		return true
	}
	defer file.Close() //nolint:errcheck // it is only read

	// This leaves room for a licence comment and a vendor's many namespaces, and is quick on large data files.
	const headSize = 16 << 10
	head, _ := File{Content: io.LimitReader(file, headSize)}.Text() // what is no text is no model
	return test(head)
}

func isBPMN(head []byte) bool { return bytes.Contains(head, []byte("/BPMN/20100524/MODEL")) }

func isTextModel(head []byte) bool {
	switch kindOf(head) {
	case otherText, xmlText:
		return false
	case classicLocalText:
		// Prose can begin like these types too, as in "Note: ...".
		return bytes.ContainsAny(head, "!?") && bytes.Contains(head, []byte(";"))
	default:
		return true
	}
}
