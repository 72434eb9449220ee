package deliver

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"
)

// checkpointVersion is the format that is written. Every earlier one must stay readable.
const checkpointVersion = 1

// Checkpoint is what outlives a run of a job, for the next run to go on from.
type Checkpoint struct {
	Version int    `json:"version"`
	Job     string `json:"job"`

	// Confirmed is the last page that is done with. Sent is the last that may
	// have reached the printer; the fate of those between is open.
	Confirmed PageNumber `json:"confirmed"`
	Sent      PageNumber `json:"sent"`
	// Skipped counts the pages up to Confirmed that the printer would not print.
	Skipped int `json:"skipped,omitempty"`
	// Parts counts those that were not the last part of a divided page.
	Parts int `json:"parts,omitempty"`
	// Content covers all that was ever sent.
	Content Position `json:"content"`
	// DrawerPulses counts the job's cash drawer commands that may have been obeyed.
	DrawerPulses int `json:"drawerPulses,omitempty"`
	// Anchor lets a later run tell the fate of the open pages.
	Anchor Anchor `json:"anchor,omitzero"`
	// Suspended is the backend's note on a run that ended in good order.
	Suspended string `json:"suspended,omitempty"`
}

// Anchor ties a printer's own page counter to the last confirmed page.
type Anchor struct {
	Device  string    `json:"device"`
	Counter uint16    `json:"counter"`
	Seen    time.Time `json:"seen"`
}

// Encode returns the checkpoint as it is stored.
func (c Checkpoint) Encode() ([]byte, error) {
	c.Version = checkpointVersion
	data, err := json.Marshal(c)
	return append(data, '\n'), err
}

// DecodeCheckpoint reads what Encode wrote.
func DecodeCheckpoint(data []byte) (Checkpoint, error) {
	var c Checkpoint
	if err := json.Unmarshal(data, &c); err != nil {
		return Checkpoint{}, fmt.Errorf("it is damaged: %w", err)
	}
	if c.Version != checkpointVersion {
		return Checkpoint{}, fmt.Errorf("its format %d is unknown to this version of Pinfeed", c.Version)
	}
	if c.Skipped < 0 || c.Parts < 0 || c.Confirmed < PageNumber(max(c.Skipped, c.Parts)) || c.Sent < c.Confirmed ||
		int64(c.Sent) > c.Content.Offset || c.DrawerPulses < 0 {
		return Checkpoint{}, errors.New("its figures contradict each other")
	}
	return c, nil
}

// Store keeps checkpoints by job.
type Store interface {
	// Load returns a job's checkpoint, or the zero one if there is none.
	Load(job string) (Checkpoint, error)
	Save(Checkpoint) error
	// All returns every checkpoint that can be read.
	All() []Checkpoint
}
