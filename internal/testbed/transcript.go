package testbed

import (
	"strings"
	"sync"
)

// Transcript is the output of a command that may still be running.
type Transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

// Write adds to the output.
func (s *Transcript) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(data)
}

// String returns the output so far.
func (s *Transcript) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// Await waits until the output holds the phrase.
func (s *Transcript) Await(t T, phrase string) {
	t.Helper()
	Await(t, "the words "+phrase, func() bool { return strings.Contains(s.String(), phrase) })
}
