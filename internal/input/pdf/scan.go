package pdf

import (
	"strconv"
	"strings"

	"pinfeed/ppd"
)

// Scanned reports whether pictures cover most of the page.
func (p *drawing) Scanned() (bool, error) {
	list, err := p.start("pdfimages", append(pageArguments(p.number, p.number), "-list", filePath)...)
	if err != nil {
		return false, err
	}
	defer list.stop()
	if _, err := list.await(); err != nil {
		return false, err
	}
	var covered float64
	for {
		line, _, err := list.output.ReadLine()
		if err != nil {
			break
		}
		covered += pictureArea(strings.Fields(string(line)))
	}
	size := p.Size()
	return covered > float64(size.Width/ppd.Inch*size.Length/ppd.Inch)/2, p.ctx.Err()
}

// pictureArea reads a row of pdfimages's table, and returns square inches.
func pictureArea(columns []string) float64 {
	const kind, width, height, fewest = 2, 3, 4, 15
	if len(columns) < fewest || columns[kind] != "image" {
		return 0
	}
	number := func(column int) float64 {
		value, _ := strconv.ParseFloat(columns[column], 64)
		return max(value, 1)
	}
	// An inline picture has one column fewer, so the densities are counted from the right.
	return number(width) / number(len(columns)-4) * number(height) / number(len(columns)-3)
}
