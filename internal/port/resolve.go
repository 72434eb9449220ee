package port

import (
	"errors"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

const maxLinks = 16

// entry is a name in a directory that is held open, so that the way to it cannot change.
type entry struct {
	dir     int
	name    string
	stat    unix.Stat_t
	shared  bool // others can write to dir
	exposed bool // others could have replaced dir or a directory above it
}

func (e *entry) close() { unix.Close(e.dir) }

// safe reports whether only root or we could have put the entry where it is.
// The sticky bit is not enough: anyone may move a link of root's into /tmp.
func (e *entry) safe() bool { return !e.shared && !e.exposed }

func ownedByUs(stat *unix.Stat_t) bool { return stat.Uid == 0 || int(stat.Uid) == os.Geteuid() }

// resolve walks a path a name at a time, following only links that no other user could have planted.
func resolve(path string) (*entry, error) {
	if !strings.HasPrefix(path, "/") {
		return nil, failure(ErrNotPort, nil, "%q is not a device: give its whole path, such as /dev/ttyS0", path)
	}
	e := &entry{dir: -1}
	if err := e.walk(path); err != nil {
		e.close()
		if errors.Is(err, ErrNotPort) {
			return nil, err
		}
		return nil, deviceError(path, err)
	}
	return e, nil
}

func (e *entry) walk(path string) error {
	if err := e.enter("/"); err != nil {
		return err
	}
	for rest, links := path, 0; ; {
		e.name, rest, _ = strings.Cut(strings.TrimLeft(rest, "/"), "/")
		if e.name == "" {
			e.name = "."
		}
		err := unix.Fstatat(e.dir, e.name, &e.stat, unix.AT_SYMLINK_NOFOLLOW)
		switch {
		case err != nil:
		case e.stat.Mode&unix.S_IFMT == unix.S_IFLNK:
			if !e.safe() || !ownedByUs(&e.stat) {
				return failure(ErrNotPort, nil, "%s leads through a symbolic link that another user could have made: "+
					"name the device itself in the device URI", path)
			}
			if links++; links > maxLinks {
				return unix.ELOOP
			}
			rest, err = e.follow(rest)
		case rest == "":
			return nil
		default:
			err = e.enter(e.name)
		}
		if err != nil {
			return err
		}
	}
}

// follow returns what is left to walk once the entry, a link, is replaced by its target.
func (e *entry) follow(rest string) (string, error) {
	target := make([]byte, unix.PathMax)
	n, err := unix.Readlinkat(e.dir, e.name, target)
	if err == nil && target[0] == '/' {
		err = e.enter("/")
	}
	return string(target[:max(n, 0)]) + "/" + rest, err
}

func (e *entry) enter(name string) error {
	dir, err := unix.Openat(e.dir, name, unix.O_PATH|unix.O_DIRECTORY|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	if err != nil {
		return err
	}
	e.close()
	e.dir = dir
	var stat unix.Stat_t
	if err := unix.Fstat(dir, &stat); err != nil {
		return err
	}
	e.shared = stat.Mode&(unix.S_IWGRP|unix.S_IWOTH) != 0
	e.exposed = e.exposed || !ownedByUs(&stat) || e.shared && stat.Mode&unix.S_ISVTX == 0
	return nil
}
