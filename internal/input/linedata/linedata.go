// Package linedata reads the print files of mainframes: records that may begin with a
// carriage-control byte, as IBM's "AFP Programming Guide and Line Data Reference" defines them.
package linedata

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"pinfeed/internal/charset"
	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// longestRecord is the most that a mainframe's record holds.
const longestRecord = 32767

// ReadOn makes the pages of a file of records.
func ReadOn(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, paper page.Paper, sink page.Sink) error {
	channels, err := parseChannels(ppd.Typed(job.Value(ppd.OptionChannels)))
	if err != nil {
		return err
	}
	f, err := formatOf(in, job)
	if err != nil {
		return err
	}
	name := charset.Of(job)
	if name == "" && f.ebcdic {
		name = "IBM037"
		job.Infof("The records are read as EBCDIC code page 37; the option charset names another")
	}
	var records *asaReader
	var t typist
	err = grid.Print(ctx, in, job, paper, sink, func(file io.Reader, carriage *grid.Carriage) error {
		records = newASAReader(file, f)
		source, err := charset.NewDecoder(records, name)
		if err != nil {
			return err
		}
		t = typist{source: source, carriage: carriage, channels: channels, onPaper: f.control == machine}
		return t.typeAll()
	})
	if err != nil {
		return err
	}
	t.source.ReportGuess(job)
	t.report(job)
	if records.leftOver > 0 {
		job.Warnf("The file ends inside a record, whose %d bytes were left out: check RecordLength, and that the whole file was sent", records.leftOver)
	}
	return nil
}

// Asked reports whether the job's options say that it is line data.
func Asked(job *ticket.Ticket) bool { return controlOf(job) != noControl || lengthOf(job) > 0 }

func controlOf(job *ticket.Ticket) control {
	return map[string]control{ppd.CarriageASA: asa, ppd.CarriageMachine: machine}[job.Choice(ppd.OptionCarriageControl)]
}

// lengthOf returns the length that the job names for its records, or 0.
func lengthOf(job *ticket.Ticket) int {
	value := ppd.Typed(job.Value(ppd.OptionRecordLength))
	length, err := strconv.Atoi(value)
	switch {
	case err == nil && length >= 1 && length <= longestRecord:
		return length
	case !isAuto(value):
		job.Fail(fmt.Errorf("RecordLength=%s cannot be printed: give Auto or a number of bytes from 1 to %d", value, longestRecord))
	}
	return 0
}

func formatOf(in *bufio.Reader, job *ticket.Ticket) (format, error) {
	f, known := findFormat(in, job)
	switch {
	case job.Err() != nil:
		return f, job.Err()
	case !known:
		return f, errors.New("the file has no line ends, and the length of its records is not clear: give it with RecordLength, such as RecordLength=133")
	case f.framing == fixed && lengthOf(job) == 0:
		job.Infof("The file is read as records of %d bytes; the option RecordLength names another length", f.length)
	}
	return f, nil
}
