package testbed

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// These helpers set modes outright: cupsd refuses programs that a group can
// write to, and the lp user must be let in whatever the umask.

func publicTempDir(prefix string) (string, error) {
	dir, err := os.MkdirTemp("", prefix)
	if err != nil {
		return "", err
	}
	return dir, os.Chmod(dir, 0o755)
}

func makeDir(path string) error {
	return errors.Join(os.Mkdir(path, 0o755), os.Chmod(path, 0o755))
}

func writeFile(path string, content []byte, mode fs.FileMode) error {
	// A child forked meanwhile would hold the file open for writing, and
	// running it would then fail with ETXTBSY.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return errors.Join(os.WriteFile(path, content, mode), os.Chmod(path, mode))
}

func copyFile(source, target string, mode fs.FileMode) error {
	content, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	return writeFile(target, content, mode)
}

// mirrorDir makes target a directory of links to the entries of source.
func mirrorDir(source, target string, except ...string) error {
	entries, err := os.ReadDir(source)
	if err != nil {
		return err
	}
	err = makeDir(target)
	for _, entry := range entries {
		if name := entry.Name(); !slices.Contains(except, name) {
			err = errors.Join(err, os.Symlink(filepath.Join(source, name), filepath.Join(target, name)))
		}
	}
	return err
}
