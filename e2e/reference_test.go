package e2e

import (
	"encoding/binary"
	"image"
	"io"
	"math"
	"net"
	"regexp"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
)

var filterLines = regexp.MustCompile(`(?m)^\*cupsFilter2:.*\n`)

// withSocketBackend is what a server needs for cupsRaster.
var withSocketBackend = testbed.Options{StockBackends: []string{"socket"}}

// cupsRaster returns what CUPS's rasteriser makes of a document: it prints to a
// queue whose PPD is the printer's, but takes only raster and passes that straight on.
func (p *printer) cupsRaster(document []byte, options ...string) []byte {
	t, server := p.t, p.Server
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	received := make(chan []byte, 1)
	go func() {
		var stream []byte
		if conn, err := listener.Accept(); err == nil {
			stream, _ = io.ReadAll(conn) // a short stream fails the caller's comparison
			conn.Close()
		}
		received <- stream
	}()
	name := server.UnusedName("raster")
	passing := server.File(name+".ppd", append(filterLines.ReplaceAll(mustRead(t, p.PPDPath()), nil),
		`*cupsFilter2: "application/vnd.cups-raster application/vnd.pinfeed-test 0 -"`+"\n"...))
	server.AddQueue(name, "socket://"+listener.Addr().String()+"/?snmp=false", passing).Print(document, options...).Await(testbed.Completed)
	listener.Close()
	return <-received
}

// rasterPage is a page of 1-bit black raster, as dots from the sheet's corner.
type rasterPage struct {
	grid paper.Grid
	dots []image.Point
}

// readRaster reads uncompressed CUPS raster without the product's own reader.
func readRaster(t *testing.T, stream []byte) []rasterPage {
	t.Helper()
	const headerSize, black = 1796, 3
	if !strings.HasPrefix(string(stream), "3SaR") {
		t.Fatalf("CUPS made no plain little-endian raster, but %.8q", stream)
	}
	var pages []rasterPage
	for stream = stream[4:]; len(stream) > 0; {
		word := func(at int) int { return int(binary.LittleEndian.Uint32(stream[at:])) }
		points := func(at int) float64 { return float64(math.Float32frombits(uint32(word(at)))) }
		if word(388) != 1 || word(400) != black {
			t.Fatalf("the raster has %d bits a pixel in colour space %d", word(388), word(400))
		}
		page := rasterPage{grid: paper.Grid{X: word(276), Y: word(280)}}
		width, height, stride := word(372), word(376), word(392)
		left := int(math.Round(points(436) * float64(page.grid.X) / 72))
		top := int(math.Round((points(432) - points(448)) * float64(page.grid.Y) / 72))
		for y := range height {
			row := stream[headerSize+y*stride:]
			for x := range width {
				if row[x/8]&(0x80>>(x%8)) != 0 {
					page.dots = append(page.dots, image.Pt(left+x, top+y))
				}
			}
		}
		pages, stream = append(pages, page), stream[headerSize+height*stride:]
	}
	return pages
}
