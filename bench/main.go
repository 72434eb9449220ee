// Command bench measures the figures of docs/performance.md, each beside its
// peer, and prints them as a Markdown table. Arguments choose figures by name.
package main

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"pinfeed/internal/testbed"
)

// figures holds the measurements by name. Each file registers its own.
var figures = map[string]func(*session){}

func register(name string, measure func(*session)) { figures[name] = measure }

// session is one run of the benchmarks.
type session struct {
	testbed.T
	dir string // for scratch files
}

// result is one row of the table.
type result struct {
	figure, ours, peer, target string
	holds                      bool
}

func (s *session) report(r result) {
	verdict := "yes"
	if !r.holds {
		verdict = "**no**"
	}
	fmt.Printf("| %s | %s | %s | %s | %s |\n", r.figure, r.ours, r.peer, r.target, verdict)
}

func (s *session) must(err error) {
	if err != nil {
		s.Fatalf("%v", err)
	}
}

func main() {
	known := slices.Sorted(maps.Keys(figures))
	names := os.Args[1:]
	if len(names) == 0 {
		names = known
	}
	err := testbed.Run(func(t testbed.T) {
		for _, name := range names {
			if figures[name] == nil {
				t.Fatalf("there is no figure %q: choose from %v", name, known)
			}
		}
		s := &session{T: t}
		var err error
		s.dir, err = os.MkdirTemp("", "pinfeed-bench-")
		s.must(err)
		t.Cleanup(func() { _ = os.RemoveAll(s.dir) })
		fmt.Println("| Figure | Pinfeed | Peer | Target | Holds |\n|---|---|---|---|---|")
		for _, name := range names {
			figures[name](s)
		}
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}
