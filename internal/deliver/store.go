package deliver

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
)

// Store holds the small files and the locks that all of a server's jobs share.
type Store interface {
	// Read returns a file's content, or fs.ErrNotExist.
	Read(name string) ([]byte, error)
	// Write replaces a file as a whole.
	Write(name string, data []byte, durability Durability) error
	// Names lists the files.
	Names() []string
	// TryLock takes a lock, or returns ErrLocked. A lock ends with its holder's process.
	TryLock(name string) (unlock func(), err error)
}

// ErrLocked reports a lock that another run holds.
var ErrLocked = errors.New("another job is using it")

// Durability says what a power cut at the server may do to a write.
type Durability int

// The durabilities, from the cheapest up.
const (
	MayBeLost   Durability = iota // the file may be left empty
	MayBeUndone                   // the file may be left as it was before
	Durable
)

// fileName hashes a key, which a client may have chosen.
func fileName(key, suffix string) string {
	sum := sha256.Sum256([]byte(key))
	return hex.EncodeToString(sum[:16]) + suffix
}

// readNote reads a file that no job needs in order to print. One that is
// missing or damaged gives the zero value.
func readNote[T any](store Store, name string) (note T) {
	data, err := store.Read(name)
	if err != nil || json.Unmarshal(data, &note) != nil {
		var none T
		return none
	}
	return note
}

func writeNote[T any](store Store, name string, note T, durability Durability) {
	if data, err := json.Marshal(note); err == nil {
		_ = store.Write(name, append(data, '\n'), durability) // The ledger warns of a store that fails.
	}
}

// NoStore is the Store of a backend that has no directory. Writes fail with
// Cause, if there is one.
type NoStore struct{ Cause error }

// Read finds nothing.
func (NoStore) Read(string) ([]byte, error) { return nil, fs.ErrNotExist }

// Write keeps nothing.
func (s NoStore) Write(string, []byte, Durability) error { return s.Cause }

// Names lists nothing.
func (NoStore) Names() []string { return nil }

// TryLock keeps nobody out.
func (NoStore) TryLock(string) (func(), error) { return func() {}, nil }
