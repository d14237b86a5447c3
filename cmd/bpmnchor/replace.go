package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// replaceFile writes beside the file and renames, so that a reader sees the old content or the new and nothing
// between. It keeps the file's permissions and owner, and writes straight to what is no regular file, such as a pipe.
// The path must not be a link.
func replaceFile(path string, data []byte) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, old.Mode())
	}
	if exists {
		if err := checkWritable(path, old); err != nil {
			return err
		}
	}
	temporary, err := createTemporary(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name()) //nolint:errcheck // it is gone if the renaming has worked
	ownerKept := true
	if exists {
		ownerKept = copyOwner(temporary, old)
		err = temporary.Chmod(old.Mode()) // after the owner, since changing that clears some bits
	}
	if err == nil {
		_, err = temporary.Write(data)
	}
	if err := cmp.Or(err, temporary.Close()); err != nil {
		return err
	}
	if ownerKept {
		return os.Rename(temporary.Name(), path)
	}
	// Only root can give a file away, so another's is written in place. The copy has shown that there is room.
	if err := os.Remove(temporary.Name()); err != nil {
		return err
	}
	return os.WriteFile(path, data, old.Mode())
}

// checkWritable asks the file for permission, where renaming would ask only its folder. A file that is marked read-only
// is refused to root too, who runs many pipelines.
func checkWritable(path string, info fs.FileInfo) error {
	if info.Mode()&0o222 == 0 {
		return errors.New("it is read-only")
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// createTemporary is os.CreateTemp with the permissions of any new file, where that allows only the owner in.
func createTemporary(dir string) (*os.File, error) {
	name := fmt.Sprintf(".bpmnchor-%x", rand.Uint64()) //nolint:gosec // O_EXCL guards the name
	path := filepath.Join(dir, name)
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // the umask applies
}
