package main

import (
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"pinfeed/internal/sim/paper"
)

const scanResolution = 300

// album saves the sheets of a simulated printer as numbered PNG files.
type album struct {
	directory string
	plain     bool

	prefix string
	count  int
	out    io.Writer // is told each file's name
	err    error     // the first
}

func (a *album) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&a.directory, "output", "d", ".", "`directory` for the pictures")
	cmd.Flags().BoolVar(&a.plain, "plain", false, "draw black on white, for OCR and bar-code readers")
}

func (a *album) open(prefix string, out io.Writer) error {
	a.prefix, a.out = prefix, out
	if err := os.MkdirAll(a.directory, 0o777); err != nil {
		return fmt.Errorf("%w: choose another directory with --output", err)
	}
	return nil
}

func (a *album) path(number int) string {
	return filepath.Join(a.directory, fmt.Sprintf("%s-%03d.png", a.prefix, number))
}

// skipExisting numbers on from the pictures of an earlier run.
func (a *album) skipExisting() {
	for {
		if _, err := os.Stat(a.path(a.count + 1)); err != nil {
			return
		}
		a.count++
	}
}

func (a *album) add(sheet paper.Sheet) {
	if a.err != nil {
		return
	}
	var drawing image.Image
	if a.plain {
		drawing = sheet.Scan(scanResolution)
	} else {
		drawing = sheet.Picture()
	}
	a.count++
	if a.err = paper.SavePNG(a.path(a.count), drawing); a.err != nil {
		return
	}
	if sheet.Spoiled {
		say(a.out, "%s (spoiled)", a.path(a.count))
	} else {
		say(a.out, "%s", a.path(a.count))
	}
}
