package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"pinfeed/internal/testbed/sample"
	"pinfeed/ipds"
)

func init() { register("ipds-bytes", measureIPDSBytes) }

func measureIPDSBytes(s *session) {
	for _, document := range []struct {
		name  string
		pages int
		pdf   []byte
	}{
		{"a full page of text", 1, textPages(1, sample.Letter, 72)},
		{"a two-page invoice", 2, sample.Invoice()},
	} {
		file := s.rasterise(document.pdf, impactDPI, 0)
		whole := document.pages * len(s.firstPage(file).Bits)
		stream := s.output(s.filter("printronix-s828", file))
		blank := s.countBlankLines(stream)
		s.report(result{
			figure: "IPDS bytes for " + document.name,
			ours:   fmt.Sprintf("%d (%.0f%%), with %d blank rows or edges", len(stream), 100*float64(len(stream))/float64(whole), blank),
			peer:   fmt.Sprintf("whole bitmap %d", whole),
			target: "no blank row or margin", holds: blank == 0,
		})
	}
}

// countBlankLines counts the rows, first columns and last columns of IM images that have no ink.
func (s *session) countBlankLines(stream []byte) (blank int) {
	var width, height int
	var pels []byte
	inked := func(start, step, count int) bool {
		for at := start; count > 0; at, count = at+step, count-1 {
			if pels[at/8]&(0x80>>(at%8)) != 0 {
				return true
			}
		}
		return false
	}
	for reader := ipds.NewReader(bytes.NewReader(stream)); ; {
		command, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return blank
		}
		s.must(err)
		switch command.Code {
		case ipds.WriteImageControl:
			width, height = int(binary.BigEndian.Uint16(command.Data[4:])), int(binary.BigEndian.Uint16(command.Data[6:]))
			pels = nil
		case ipds.WriteImage:
			pels = append(pels, command.Data...)
		case ipds.End:
			lines := []bool{inked(0, width, height), inked(width-1, width, height)}
			for y := range height {
				lines = append(lines, inked(y*width, 1, width))
			}
			for _, hasInk := range lines {
				if !hasInk {
					blank++
				}
			}
		}
	}
}
