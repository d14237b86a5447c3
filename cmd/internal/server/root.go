package server

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// root is an [os.Root] that keeps to the folder's name. A checkout or a program that synchronises files may put a new
// folder in the place of the old one, whose verdicts would else be shown for ever.
type root struct {
	path string
	// followsLink says that the user has named a link. One that takes the place of a folder later is not followed.
	followsLink bool

	mutex sync.RWMutex
	// opened is nil while there is no folder of that name.
	opened *os.Root
}

func openRoot(name string) (*root, error) {
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	info, err := os.Lstat(path)
	if err != nil {
		return nil, err
	}
	opened, err := os.OpenRoot(path)
	return &root{path: path, followsLink: !info.IsDir(), opened: opened}, err
}

// renew changes to the folder that has the name at the moment.
func (r *root) renew() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.opened != nil {
		if r.names(r.opened) {
			return
		}
		_ = r.opened.Close() // it was only read
		r.opened = nil
	}
	// With the dot, a pipe in the folder's place is refused and not waited for.
	opened, err := os.OpenRoot(r.path + string(filepath.Separator) + ".")
	if err != nil {
		return
	}
	if r.names(opened) {
		r.opened = opened
	} else {
		_ = opened.Close() // nothing was read
	}
}

func (r *root) names(folder *os.Root) bool {
	stat := os.Lstat
	if r.followsLink {
		stat = os.Stat
	}
	named, err := stat(r.path)
	if err != nil {
		return false
	}
	opened, err := folder.Stat(".")
	return err == nil && os.SameFile(named, opened)
}

func (r *root) lstat(name string) (fs.FileInfo, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	if r.opened == nil {
		return nil, fs.ErrNotExist
	}
	return r.opened.Lstat(name)
}

// open does not wait, should a pipe have taken the file's place.
func (r *root) open(name string) (*os.File, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	if r.opened == nil {
		return nil, fs.ErrNotExist
	}
	return r.opened.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
}

func (r *root) close() error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.opened == nil {
		return nil
	}
	return r.opened.Close()
}
