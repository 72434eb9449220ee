package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
)

const (
	// Past this many of a kind, a job's messages are dropped and its changes of state slowed.
	maxMessages, maxQuickChanges = 1000, 200
	slowChange                   = time.Second

	firstRepeat, lastRepeat = 250 * time.Millisecond, time.Minute
)

// status turns what happens to a job into the lines that cupsd reads. It says
// only what has changed, and no printer can make it flood the log.
type status struct {
	log cups.Log
	// progress wakes one waiter when a page is confirmed.
	progress chan struct{}

	mu         sync.Mutex
	conditions []deliver.Condition // from the dialog with the printer
	known      bool                // the printer has told its conditions, so stale ones can go
	bySNMP     []deliver.Reason
	shown      []deliver.Reason
	sentence   string
	changes    int
	postponed  *time.Timer
	repeat     *time.Timer
	closed     bool

	deviceID string
	moved    time.Time
	messages map[logrus.Level]int
}

func newStatus(log cups.Log) *status {
	return &status{log: log, progress: make(chan struct{}, 1), moved: time.Now(), messages: map[logrus.Level]int{}}
}

// Conditions shows the conditions in force.
func (s *status) Conditions(now ...deliver.Condition) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed || (s.known && slices.Equal(now, s.conditions)) {
		return
	}
	s.conditions = slices.Clone(now)
	if s.changes++; s.changes <= maxQuickChanges {
		s.publish()
	} else if s.postponed == nil {
		s.postponed = time.AfterFunc(slowChange, func() {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.postponed = nil
			s.publish()
		})
	}
}

// fromSNMP shows reasons beside those of the dialog.
func (s *status) fromSNMP(reasons []deliver.Reason) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed && !slices.Equal(reasons, s.bySNMP) {
		s.bySNMP = reasons
		s.publish()
	}
}

func (s *status) publish() {
	wanted := slices.Clone(s.bySNMP)
	var sentences []string
	for _, condition := range s.conditions {
		wanted, sentences = append(wanted, condition.Reason), append(sentences, condition.Sentence)
	}
	stale := s.shown
	if !s.known { // An earlier job may have left any of them, and cupsd keeps them for ever.
		s.known, stale = true, append(deliver.Reasons(), heartbeatReason)
	}
	var gone []string
	for _, reason := range stale {
		if !slices.Contains(wanted, reason) {
			gone = append(gone, string(reason))
		}
	}
	// The sentence comes first, so that whoever sees a reason sees it too.
	if sentence := strings.Join(sentences, ". "); sentence != s.sentence {
		s.sentence = sentence
		s.log.Info(cmp.Or(sentence, "Printing"))
		s.repeatAfter(firstRepeat)
	}
	s.log.ClearReasons(gone...)
	for i, reason := range wanted {
		if !slices.Contains(s.shown, reason) && !slices.Contains(wanted[:i], reason) {
			s.log.SetReason(string(reason))
		}
	}
	s.shown = wanted
}

// repeatAfter says the sentence again, ever less often. cupsd shows the last
// message from any of a job's programs, and a rasteriser may still be talking.
func (s *status) repeatAfter(delay time.Duration) {
	if s.repeat != nil {
		s.repeat.Stop()
	}
	if s.sentence == "" || delay > lastRepeat {
		return
	}
	s.repeat = time.AfterFunc(delay, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if !s.closed && s.sentence != "" {
			s.log.Info(s.sentence)
			s.repeatAfter(2 * delay)
		}
	})
}

// close ends the reporting. Conditions stay, as they outlast the job, but for the wait to connect.
func (s *status) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.postponed != nil && s.postponed.Stop() {
		s.publish()
	}
	if slices.Contains(s.shown, deliver.Connecting) {
		s.log.ClearReasons(string(deliver.Connecting))
	}
	s.closed = true
}

// Identified keeps the printer's ID for the side channel.
func (s *status) Identified(deviceID string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if deviceID != s.deviceID {
		s.deviceID = deviceID
		s.log.Debug("Device ID: ", deviceID)
	}
}

// Printed counts pages, and only ever confirmed ones.
func (s *status) Printed(total int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.moved = time.Now()
	s.log.PagesPrinted(total)
	select {
	case s.progress <- struct{}{}:
	default:
	}
	// A page has come out, so whatever SNMP gave as the reason for a stall is over.
	if warnings := slices.DeleteFunc(slices.Clone(s.bySNMP), stopsPrinting); len(warnings) != len(s.bySNMP) {
		s.bySNMP = warnings
		s.publish()
	}
	if len(s.conditions) == 0 {
		s.log.Info(fmt.Sprint("Printed page ", total))
	}
}

// Info shows a passing message.
func (s *status) Info(text string) { s.say(logrus.InfoLevel, text) }

// Warn shows and logs a warning.
func (s *status) Warn(text string) { s.say(logrus.WarnLevel, text) }

// Debug logs a detail.
func (s *status) Debug(text string) { s.say(logrus.DebugLevel, text) }

func (s *status) say(level logrus.Level, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch s.messages[level]++; {
	case s.closed || s.messages[level] > maxMessages:
	case s.messages[level] == maxMessages:
		s.log.Logf(level, "%s (no more %s messages are shown for this job)", text, level)
	default:
		s.log.Log(level, text)
	}
}

// snapshot is the status at one moment.
type snapshot struct {
	reasons   []deliver.Reason
	explained bool // the dialog has given a reason
	deviceID  string
	still     time.Duration // since a page was last confirmed
}

func (s *status) now() snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	explained := slices.ContainsFunc(s.conditions, func(c deliver.Condition) bool { return stopsPrinting(c.Reason) })
	return snapshot{s.shown, explained, s.deviceID, time.Since(s.moved)}
}

func stopsPrinting(reason deliver.Reason) bool {
	return !slices.Contains([]deliver.Reason{deliver.MediaLow, deliver.MarkerSupplyLow, deliver.TonerLow}, reason)
}

// heartbeatReason is set and cleared in one go, which restarts cupsd's
// MaxJobTime clock. Left alone, that cancels a job after three hours.
const heartbeatReason = "org.pinfeed-waiting-report"

func (s *status) heartbeat() {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closed:
	case slices.Contains(s.shown, deliver.Connecting): // No change counts while this is set.
		s.log.ClearReasons(string(deliver.Connecting))
		s.log.SetReason(string(deliver.Connecting))
	default:
		s.log.SetReason(heartbeatReason)
		s.log.ClearReasons(heartbeatReason)
	}
}
