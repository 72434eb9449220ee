// Package testbed runs a private, real cupsd with Pinfeed installed in it, for
// tests, benchmarks and the demo. It listens on loopback and on a socket of its
// own, works as root and as an ordinary user, and leaves the system's CUPS alone.
package testbed

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"time"
)

// T is the part of testing.TB that the testbed needs. Run supplies one to
// programs that are not tests.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Logf(format string, args ...any)
	Failed() bool
	Cleanup(func())
}

// Patience bounds every wait. It is long because only a failure uses it up.
const Patience = 2 * time.Minute

const pollInterval = 25 * time.Millisecond

// Await polls until done reports true, and fails after Patience.
func Await(t T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !done(); time.Sleep(pollInterval) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Main runs a package's tests and then removes the programs built for them:
//
//	func TestMain(m *testing.M) { testbed.Main(m) }
func Main(m interface{ Run() int }) {
	status := m.Run()
	uninstall()
	os.Exit(status)
}

// Run calls script with a T whose Fatalf ends the script and becomes the error.
// Like Main, it is for use once in a process.
func Run(script func(T)) (err error) {
	run := &scriptRun{}
	defer uninstall()
	defer func() {
		escaped := recover()
		for _, cleanup := range slices.Backward(run.cleanups) {
			cleanup()
		}
		if escaped != nil && run.failure == nil {
			panic(escaped)
		}
		err = run.failure
	}()
	script(run)
	return nil
}

type scriptRun struct {
	cleanups []func()
	failure  error
}

func (r *scriptRun) Helper()          {}
func (r *scriptRun) Failed() bool     { return r.failure != nil }
func (r *scriptRun) Cleanup(f func()) { r.cleanups = append(r.cleanups, f) }

func (r *scriptRun) Logf(format string, args ...any) {
	fmt.Fprintf(os.Stderr, format+"\n", args...)
}

func (r *scriptRun) Fatalf(format string, args ...any) {
	r.failure = errors.Join(r.failure, fmt.Errorf(format, args...))
	panic(r.failure)
}

func must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("testbed: %v", err)
	}
}
