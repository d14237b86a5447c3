//go:build unix

package main

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives a file the user and group of another, and tells whether it could.
func copyOwner(file *os.File, from fs.FileInfo) bool {
	owner, known := from.Sys().(*syscall.Stat_t)
	return !known || file.Chown(int(owner.Uid), int(owner.Gid)) == nil
}
