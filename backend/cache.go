package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"pinfeed/internal/cups/ipp"
	"pinfeed/internal/deliver"
)

// cacheName is Pinfeed's directory within CUPS's cache, the one place that
// survives a restart and that every distribution lets a backend write to.
const cacheName = "pinfeed"

const tidyPatience = 5 * time.Second

// cache is where checkpoints, locks and what is known of printers are kept.
type cache struct {
	directory *deliver.Directory // nil if it cannot be had
	store     deliver.Store
	spool     *deliver.Spool
}

func openCache(cupsCache string, rights *privilege) cache {
	if cupsCache == "" {
		return cache{store: deliver.NoStore{}, spool: &deliver.Spool{}}
	}
	root, err := openOwnDirectory(filepath.Join(cupsCache, cacheName), rights)
	if err != nil {
		return cache{store: deliver.NoStore{Cause: err}, spool: &deliver.Spool{}}
	}
	directory := deliver.NewDirectory(root)
	return cache{directory, directory, &deliver.Spool{Scratch: directory.Scratch}}
}

// openOwnDirectory follows no link: the cache is writable by every filter.
func openOwnDirectory(path string, rights *privilege) (*os.Root, error) {
	created := os.Mkdir(path, 0o700)
	if created != nil && !errors.Is(created, fs.ErrExist) {
		return nil, created
	}
	directory, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return nil, err
	}
	defer directory.Close()
	if _, err := directory.Readdirnames(1); rights.root && (created == nil || err != nil) { // New, or empty.
		if err := directory.Chown(rights.uid, rights.gid); err != nil {
			return nil, err
		}
	}
	return os.OpenRoot(fmt.Sprint("/proc/self/fd/", directory.Fd()))
}

// tidy removes the checkpoints that no job needs any more. Call it without privilege.
func (c cache) tidy(ctx context.Context) {
	if c.directory == nil || ctx.Err() != nil {
		return
	}
	c.directory.Tidy(func() ([]string, error) {
		ctx, cancel := context.WithTimeout(ctx, tidyPatience)
		defer cancel()
		return ipp.New().UnfinishedUUIDs(ctx)
	})
}

func (c cache) forget(job string) error {
	if c.directory == nil {
		return nil
	}
	return c.directory.RemoveCheckpoint(job)
}
