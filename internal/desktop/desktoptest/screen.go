package desktoptest

import (
	"maps"
	"slices"
	"sync"

	"github.com/godbus/dbus/v5"
)

// A Screen stands in for a desktop's notification service.
type Screen struct {
	mu      sync.Mutex
	lastID  uint32
	calls   int
	showing map[uint32]string
}

// StartScreen offers a notification service with the given capabilities, such as "body-markup".
func (b *Bus) StartScreen(capabilities ...string) *Screen {
	b.t.Helper()
	const name = "org.freedesktop.Notifications"
	screen := &Screen{showing: map[uint32]string{}}
	b.offer(name, "/org/freedesktop/Notifications", name, func(*dbus.Conn) map[string]any {
		return map[string]any{
			"GetCapabilities":   func() ([]string, *dbus.Error) { return capabilities, nil },
			"Notify":            screen.notify,
			"CloseNotification": screen.close,
		}
	})
	return screen
}

// Showing lists the notices on the screen, oldest first, each as its summary, a newline and its body.
func (s *Screen) Showing() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	var notices []string
	for _, id := range slices.Sorted(maps.Keys(s.showing)) {
		notices = append(notices, s.showing[id])
	}
	return notices
}

// Raised counts how often a notice was raised or changed.
func (s *Screen) Raised() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.calls
}

func (s *Screen) notify(_ string, id uint32, _, summary, body string, _ []string, _ map[string]dbus.Variant, _ int32) (uint32, *dbus.Error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if id == 0 {
		s.lastID++
		id = s.lastID
	}
	s.calls++
	s.showing[id] = summary + "\n" + body
	return id, nil
}

func (s *Screen) close(id uint32) *dbus.Error {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.showing, id)
	return nil
}
