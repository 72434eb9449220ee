package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"pinfeed/internal/sim/fault"
)

// key is something that the operator of a simulated printer can do.
type key struct {
	letter rune
	title  string
	press  func()
}

func (s simulator) keys(quit func()) []key {
	strike := func(letter rune, kind fault.Kind) key {
		return key{letter, string(kind), func() { s.operator.Inject(fault.Fault{Kind: kind}) }}
	}
	return slices.Concat([]key{
		strike('p', fault.PaperOut), strike('w', fault.PaperLow), strike('j', fault.Jam), strike('c', fault.CoverOpen),
		strike('o', fault.Offline), strike('y', fault.PowerCycle), strike('l', fault.LinkCut), strike('x', fault.CancelKey),
	}, s.extraKeys, []key{{' ', "cure", func() { s.operator.Cure() }}, {'q', "quit", quit}})
}

// watchKeys acts on each key that comes from input, which may also be a pipe.
// It returns the function that gives a terminal its settings back.
func watchKeys(input io.Reader, console io.Writer, keys []key) (restore func()) {
	restore, readable := takeKeysSingly(input)
	if !readable {
		return restore
	}
	var legend []string
	for _, k := range keys {
		legend = append(legend, fmt.Sprintf("%s %s", strings.Replace(string(k.letter), " ", "space", 1), k.title))
	}
	say(console, "keys: %s", strings.Join(legend, ", "))
	go func() {
		typed := bufio.NewReader(input)
		for letter, _, err := typed.ReadRune(); err == nil; letter, _, err = typed.ReadRune() {
			if i := slices.IndexFunc(keys, func(k key) bool { return k.letter == letter }); i >= 0 {
				keys[i].press()
			}
		}
	}()
	return restore
}

// takeKeysSingly makes a terminal pass on keys without Enter. A job in the
// background must leave it alone, or it would be stopped.
func takeKeysSingly(input io.Reader) (restore func(), readable bool) {
	nothing := func() {}
	file, isFile := input.(*os.File)
	if !isFile {
		return nothing, true
	}
	fd := int(file.Fd())
	settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	if err != nil {
		return nothing, true
	}
	if foreground, err := unix.IoctlGetInt(fd, unix.TIOCGPGRP); err == nil && foreground != unix.Getpgrp() {
		return nothing, false
	}
	single := *settings
	single.Lflag &^= unix.ICANON | unix.ECHO
	single.Cc[unix.VMIN], single.Cc[unix.VTIME] = 1, 0
	if unix.IoctlSetTermios(fd, unix.TCSETS, &single) != nil {
		return nothing, true
	}
	return func() {
		_ = unix.IoctlSetTermios(fd, unix.TCSETS, settings) // fails only if the terminal has gone
	}, true
}
