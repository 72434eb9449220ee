// Package tickettest makes tickets for tests.
package tickettest

import (
	"fmt"
	"strings"
	"testing"

	"pinfeed/internal/ticket"
)

// Log keeps a job's messages.
type Log struct{ Infos, Warnings []string }

// Debugf drops its message.
func (*Log) Debugf(string, ...any) {}

// Infof adds to Infos.
func (l *Log) Infof(format string, values ...any) {
	l.Infos = append(l.Infos, fmt.Sprintf(format, values...))
}

// Warnf adds to Warnings.
func (l *Log) Warnf(format string, values ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(format, values...))
}

// Options reads options of the form "name=value flag".
func Options(text string) map[string]string {
	options := map[string]string{}
	for option := range strings.FieldsSeq(text) {
		name, value, hasValue := strings.Cut(option, "=")
		if !hasValue {
			value = "true"
		}
		options[strings.ToLower(name)] = value
	}
	return options
}

// New returns the ticket of a job on a new queue of a model.
func New(tb testing.TB, model, options string) (*ticket.Ticket, *Log) {
	tb.Helper()
	log := &Log{}
	job, err := ticket.New(ticket.Request{Model: model, Options: Options(options)}, log)
	if err != nil {
		tb.Fatal(err)
	}
	return job, log
}
