package pdf

import (
	"math"
	"strconv"
	"strings"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// measure learns the size of every page, and refuses a file that cannot be opened.
func (d *document) measure() error {
	info, err := d.start("pdfinfo", append(pageArguments(1, math.MaxInt32), filePath)...)
	if err != nil {
		return err
	}
	defer info.stop()
	if _, err := info.await(); err != nil {
		return err
	}
	count := -1
	for {
		line, _, err := info.output.ReadLine()
		if err != nil {
			break
		}
		count = d.takeInfo(strings.Fields(string(line)), count)
	}
	if count < 1 {
		return info.failure()
	}
	if d.damage = info.complaint(); len(d.sizes) != count || d.damage != "" && !d.hasEnd() {
		return errDamaged("some of its pages or its end are missing")
	}
	if d.damage == "" && !d.hasEnd() { // Every page opens, but a later revision of them may be lost.
		d.damage = "it does not end as a PDF should"
	}
	return d.ctx.Err()
}

// takeInfo reads a line such as "Pages: 4", "Page 1 size: 595 x 842 pts" or "Page 1 rot: 90".
// A title can imitate them, but the true count comes after all of the author's text.
func (d *document) takeInfo(words []string, count int) int {
	switch {
	case len(words) == 2 && words[0] == "Pages:":
		count, _ = strconv.Atoi(words[1])
		d.sizes = nil
	case len(words) >= 6 && words[0] == "Page" && words[2] == "size:":
		d.sizes = append(d.sizes, page.Size{Width: side(words[3]), Length: side(words[5])})
	case len(words) == 4 && words[0] == "Page" && words[2] == "rot:" && len(d.sizes) > 0:
		if last := &d.sizes[len(d.sizes)-1]; words[3] == "90" || words[3] == "270" {
			*last = page.Clockwise.Size(*last)
		}
	}
	return count
}

func side(text string) ppd.Points {
	if length, _ := strconv.ParseFloat(text, 64); length >= 1 {
		return ppd.Points(length)
	}
	return 1
}
