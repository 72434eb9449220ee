package deliver

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"
)

const (
	// checkpointVersion is the format that is written. Every earlier one must stay readable.
	checkpointVersion = 2
	checkpointSuffix  = ".checkpoint"
	// maxEarlierDocuments keeps the checkpoint of a job of many files small.
	maxEarlierDocuments = 16
)

// Ticket says which job a run belongs to, and what decides its print data.
type Ticket struct {
	Job string `json:"job"`
	// Printing differs between a job and each reprint of it that somebody asks for.
	Printing string `json:"printing,omitempty"`
	// Paging is a digest of the settings that decide what is on which page.
	Paging string `json:"paging,omitempty"`
	// Driver is a digest of Pinfeed's version and the queue's PPD.
	Driver string `json:"driver,omitempty"`
}

// Checkpoint is what outlives a run of a job, for the next run to go on from.
type Checkpoint struct {
	Version int `json:"version"`
	Ticket

	// Confirmed is the last page that is done with. Sent is the last that may
	// have reached the printer; those between are open. Begun is the highest
	// that Sent has been.
	Confirmed PageNumber `json:"confirmed"`
	Sent      PageNumber `json:"sent"`
	Begun     PageNumber `json:"begun,omitempty"`
	// Skipped counts the pages up to Confirmed that the printer would not print.
	Skipped int `json:"skipped,omitempty"`
	// Parts counts those that were not the last part of a divided page.
	Parts int `json:"parts,omitempty"`
	// Undivided is the last page that another driver printed. Up to it, the
	// parts of a page share one number.
	Undivided PageNumber `json:"undivided,omitempty"`
	// DrawerPulses counts the job's cash drawer commands that may have been obeyed.
	DrawerPulses int `json:"drawerPulses,omitempty"`
	// Failures counts the failed attempts since a page was confirmed or the job held for them.
	Failures int `json:"failures,omitempty"`
	// Anchor lets a later run tell the fate of the open pages.
	Anchor Anchor `json:"anchor,omitzero"`

	// Content is the stream up to the end of page Begun, and DocumentStart up to
	// the start of that page's document.
	Content       Position      `json:"content"`
	DocumentStart Position      `json:"documentStart,omitzero"`
	Earlier       []DocumentEnd `json:"earlier,omitempty"`
	// End is the whole stream, once all of it has been printed.
	End Position `json:"end,omitzero"`
}

// DocumentEnd is the last page of a document that another has followed.
type DocumentEnd struct {
	Page    PageNumber `json:"page"`
	Parts   int        `json:"parts,omitempty"`
	Content Position   `json:"content"`
}

// Anchor ties a printer's own page counter to the last confirmed page.
type Anchor struct {
	Device  string    `json:"device"` // filled in by the ledger
	Counter uint16    `json:"counter"`
	Seen    time.Time `json:"seen"`
}

// DecodeCheckpoint reads a checkpoint of any version so far.
func DecodeCheckpoint(data []byte) (Checkpoint, error) {
	var stored struct {
		Checkpoint
		Suspended string `json:"suspended"` // version 1's Printing, absent after a kill
	}
	if err := json.Unmarshal(data, &stored); err != nil {
		return Checkpoint{}, fmt.Errorf("it is damaged: %w", err)
	}
	c := stored.Checkpoint
	switch c.Version {
	case 1:
		if c.Printing, c.Begun = stored.Suspended, c.Sent; c.Content.Offset > 0 {
			c.Begun = max(c.Sent, c.Confirmed+1) // That page may have been begun and recalled.
		}
	case checkpointVersion:
	default:
		return Checkpoint{}, fmt.Errorf("its format %d is unknown to this version of Pinfeed", c.Version)
	}
	if !c.consistent() {
		return Checkpoint{}, errors.New("its figures contradict each other")
	}
	return c, nil
}

func (c *Checkpoint) consistent() bool {
	return min(c.Skipped, c.Parts, c.DrawerPulses, c.Failures, int(c.Undivided)) >= 0 && c.Content.Offset >= 0 &&
		PageNumber(max(c.Skipped, c.Parts)) <= c.Confirmed && c.Confirmed <= c.Sent && c.Sent <= c.Begun &&
		!slices.ContainsFunc(c.Earlier, func(d DocumentEnd) bool { return d.Parts < 0 || PageNumber(d.Parts) > d.Page })
}

// LoadCheckpoint returns a job's checkpoint, or the zero one if there is none.
func LoadCheckpoint(store Store, job string) (Checkpoint, error) {
	checkpoint, err := readCheckpoint(store, fileName(job, checkpointSuffix))
	if errors.Is(err, fs.ErrNotExist) || (err == nil && checkpoint.Job != job) {
		return Checkpoint{}, nil
	}
	return checkpoint, err
}

func readCheckpoint(store Store, name string) (Checkpoint, error) {
	data, err := store.Read(name)
	if err != nil {
		return Checkpoint{}, err
	}
	return DecodeCheckpoint(data)
}

// Save replaces the job's checkpoint.
func (c Checkpoint) Save(store Store, durability Durability) error {
	c.Version = checkpointVersion
	data, err := json.Marshal(c)
	if err != nil {
		return err
	}
	return store.Write(fileName(c.Job, checkpointSuffix), append(data, '\n'), durability)
}

// blank reports whether a later run has nothing to learn from the checkpoint.
func (c *Checkpoint) blank() bool {
	return c.Begun == 0 && c.DrawerPulses == 0 && c.Failures == 0 && c.End == Position{}
}

func (c *Checkpoint) open() int { return int(c.Sent - c.Confirmed) }

// printed is the count that the user sees.
func (c *Checkpoint) printed() int { return int(c.Confirmed) - c.Skipped - c.Parts }

func (c *Checkpoint) confirm(page PageNumber) {
	if page > c.Confirmed {
		c.Confirmed, c.Sent, c.Begun, c.Failures = page, max(c.Sent, page), max(c.Begun, page), 0
	}
}

// cover extends Content to a page of input.
func (c *Checkpoint) cover(page Page, input *Input) {
	if page.End.Offset > c.Content.Offset {
		start := input.documentStart(page.End)
		if c.Begun > 0 && page.Number > c.Begun && start.Offset >= c.Content.Offset && start != c.DocumentStart {
			kept := c.Earlier[max(len(c.Earlier)+1-maxEarlierDocuments, 0):]
			c.Earlier = append(slices.Clone(kept), DocumentEnd{c.Begun, input.partsUpTo(c.Begun), c.Content})
		}
		c.Content, c.DocumentStart = page.End, start
	}
	c.Begun = max(c.Begun, page.Number)
}
