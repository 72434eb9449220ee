package deliver

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// lockFile is empty. Each lock is on one byte of it, so none needs removing.
	lockFile        = "locks"
	temporarySuffix = ".new"
	maxFileSize     = 64 << 10

	// endedAge is far more than cupsd takes to save the end of a job.
	endedAge = time.Hour
	// tidyInterval spares most jobs the look at every file. tidiedFile bears the time of the last.
	tidyInterval, tidiedFile = 10 * time.Minute, "tidied"
	// maxCheckpointAge applies when cupsd does not say which jobs are unfinished.
	maxCheckpointAge = 30 * 24 * time.Hour
)

// Directory is the Store on disk.
type Directory struct {
	root *os.Root
}

// NewDirectory returns the store in root.
func NewDirectory(root *os.Root) *Directory { return &Directory{root} }

// Read returns a file's content.
func (d *Directory) Read(name string) ([]byte, error) {
	file, err := d.root.OpenFile(name, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxFileSize))
}

// Write replaces a file atomically.
func (d *Directory) Write(name string, data []byte, durability Durability) error {
	file, temporary, err := d.create()
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil && durability != MayBeLost {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = d.root.Rename(temporary, name)
	}
	if err != nil {
		_ = d.root.Remove(temporary)
	} else if durability == Durable {
		d.sync()
	}
	return err
}

// sync may fail: not every file system can sync a directory.
func (d *Directory) sync() {
	if directory, err := d.root.Open("."); err == nil {
		_ = directory.Sync()
		directory.Close()
	}
}

// Names lists the files.
func (d *Directory) Names() (names []string) {
	entries, _ := fs.ReadDir(d.root.FS(), ".")
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// TryLock takes a lock that the kernel gives back when the process ends.
func (d *Directory) TryLock(name string) (unlock func(), err error) {
	file, err := d.root.OpenFile(lockFile, os.O_RDWR|os.O_CREATE|unix.O_NONBLOCK, 0o600)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256([]byte(name))
	oneByte := unix.Flock_t{Type: unix.F_WRLCK, Start: int64(binary.BigEndian.Uint64(sum[:]) >> 2), Len: 1}
	if err = unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &oneByte); err == nil {
		return func() { file.Close() }, nil
	}
	file.Close()
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
		return nil, ErrLocked
	}
	return nil, err
}

// RemoveCheckpoint deletes a job's checkpoint, if it has one.
func (d *Directory) RemoveCheckpoint(job string) error {
	if err := d.root.Remove(fileName(job, checkpointSuffix)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Tidy deletes the checkpoints of jobs that ended long ago, and what a killed
// backend left half written. What is known of printers stays for good.
func (d *Directory) Tidy(unfinished func() (jobs []string, err error)) {
	if info, err := d.root.Lstat(tidiedFile); err == nil && time.Since(info.ModTime()).Abs() < tidyInterval {
		return
	}
	_ = d.Write(tidiedFile, nil, MayBeLost)
	old := d.olderThan(endedAge)
	if len(old) == 0 {
		return
	}
	jobs, err := unfinished()
	if err != nil {
		old = d.olderThan(maxCheckpointAge)
	}
	needed := map[string]bool{}
	for _, job := range jobs {
		needed[fileName(job, checkpointSuffix)] = true
	}
	for _, name := range old {
		if !needed[name] {
			_ = d.root.Remove(name)
		}
	}
}

func (d *Directory) olderThan(age time.Duration) []string {
	return slices.DeleteFunc(d.Names(), func(name string) bool {
		if suffix := path.Ext(name); suffix != checkpointSuffix && suffix != temporarySuffix {
			return true
		}
		info, err := d.root.Lstat(name)
		return err != nil || time.Since(info.ModTime()) < age
	})
}

// Scratch returns a file that vanishes when closed.
func (d *Directory) Scratch() (*os.File, error) {
	file, name, err := d.create()
	if err != nil {
		return nil, err
	}
	return file, d.root.Remove(name)
}

func (d *Directory) create() (file *os.File, name string, err error) {
	name = rand.Text() + temporarySuffix
	file, err = d.root.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	return file, name, err
}
