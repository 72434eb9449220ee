package deliver

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"syscall"
	"time"
)

const (
	checkpointSuffix  = ".checkpoint"
	maxCheckpointSize = 64 << 10

	// MaxCheckpointAge outlasts a job held over a long holiday.
	MaxCheckpointAge = 30 * 24 * time.Hour
)

// Directory is the Store on disk, a file a job.
type Directory struct {
	root *os.Root
}

// NewDirectory returns the store in root.
func NewDirectory(root *os.Root) *Directory { return &Directory{root} }

// RemoveOld deletes what is older than MaxCheckpointAge.
func (d *Directory) RemoveOld() {
	entries, _ := fs.ReadDir(d.root.FS(), ".")
	for _, entry := range entries {
		if info, err := d.root.Lstat(entry.Name()); err == nil && time.Since(info.ModTime()) > MaxCheckpointAge {
			_ = d.root.Remove(entry.Name())
		}
	}
}

// fileName hashes the job's key, which a client may have chosen.
func fileName(job string) string {
	sum := sha256.Sum256([]byte(job))
	return hex.EncodeToString(sum[:16]) + checkpointSuffix
}

// Load returns a job's checkpoint, or the zero one if there is none.
func (d *Directory) Load(job string) (Checkpoint, error) {
	checkpoint, err := d.read(fileName(job))
	if errors.Is(err, fs.ErrNotExist) || (err == nil && checkpoint.Job != job) {
		return Checkpoint{}, nil
	}
	return checkpoint, err
}

func (d *Directory) read(name string) (Checkpoint, error) {
	file, err := d.root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return Checkpoint{}, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxCheckpointSize))
	if err != nil {
		return Checkpoint{}, err
	}
	return DecodeCheckpoint(data)
}

// All returns every checkpoint that can be read.
func (d *Directory) All() []Checkpoint {
	var all []Checkpoint
	entries, _ := fs.ReadDir(d.root.FS(), ".")
	for _, entry := range entries {
		if path.Ext(entry.Name()) != checkpointSuffix {
			continue
		}
		if checkpoint, err := d.read(entry.Name()); err == nil {
			all = append(all, checkpoint)
		}
	}
	return all
}

// Save replaces a job's checkpoint atomically: a crash leaves the old one or the new.
func (d *Directory) Save(checkpoint Checkpoint) error {
	data, err := checkpoint.Encode()
	if err != nil {
		return err
	}
	file, name, err := d.create()
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = d.root.Rename(name, fileName(checkpoint.Job))
	}
	if err != nil {
		_ = d.root.Remove(name)
	}
	return err
}

// Remove deletes a job's checkpoint, if it has one.
func (d *Directory) Remove(job string) error {
	if err := d.root.Remove(fileName(job)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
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
	name = rand.Text() + ".new"
	file, err = d.root.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	return file, name, err
}
