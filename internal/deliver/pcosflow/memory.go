package pcosflow

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"os"
	"syscall"
)

// Habits is what earlier jobs have learnt of a port. It is only ever a hint,
// and a job prints without it.
type Habits struct {
	// Instance is that of the port's traits.
	Instance int64 `json:"instance,omitempty"`
	// Answers means that silence is a printer switched off, not a one-way cable.
	Answers bool `json:"answers,omitempty"`
	// Silent means that the port has been probed at length and has never answered.
	Silent bool `json:"silent,omitempty"`
	// MidJob means that the last job may have left a command unfinished.
	MidJob bool `json:"midJob,omitempty"`
	// Form means that a form in the printer, or a wait for one, is that job's.
	Form bool `json:"form,omitempty"`
	// Unfed means that a reset may have dropped the feed after a line on the roll.
	Unfed bool `json:"unfed,omitempty"`
}

// Memory carries Habits from job to job.
type Memory interface {
	Load() Habits
	Save(Habits)
}

// NewMemory returns the Memory, in a file under root, of the port that key
// names. With a nil root it remembers for this process only.
func NewMemory(root *os.Root, key string) Memory {
	if root == nil {
		return new(shortMemory)
	}
	sum := sha256.Sum256([]byte(key))
	return fileMemory{root, hex.EncodeToString(sum[:16]) + ".port"}
}

type shortMemory struct{ habits Habits }

func (m *shortMemory) Load() Habits       { return m.habits }
func (m *shortMemory) Save(habits Habits) { m.habits = habits }

type fileMemory struct {
	root *os.Root
	name string
}

func (m fileMemory) Load() (habits Habits) {
	const longest = 1 << 10
	file, err := m.root.OpenFile(m.name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return Habits{}
	}
	defer file.Close()
	if json.NewDecoder(io.LimitReader(file, longest)).Decode(&habits) != nil {
		return Habits{}
	}
	return habits
}

// Save does not sync: every job calls it twice, and losing it costs little.
func (m fileMemory) Save(habits Habits) {
	fresh := m.name + ".new"
	_ = m.root.Remove(fresh)
	file, err := m.root.OpenFile(fresh, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return
	}
	err = json.NewEncoder(file).Encode(habits)
	if file.Close() == nil && err == nil {
		_ = m.root.Rename(fresh, m.name)
	}
}
