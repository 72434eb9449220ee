package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// askPassword reads a line from the terminal without showing it.
func askPassword(ctx context.Context, prompt string) (string, error) {
	terminal, err := os.OpenFile("/dev/tty", os.O_RDWR, 0)
	if err != nil {
		return "", errors.New("there is no terminal to ask on")
	}
	defer terminal.Close()
	fd := int(terminal.Fd())
	settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	if err != nil {
		return "", err
	}
	silent := *settings
	silent.Lflag &^= unix.ECHO
	if err := unix.IoctlSetTermios(fd, unix.TCSETS, &silent); err != nil {
		return "", err
	}
	defer func() {
		_ = unix.IoctlSetTermios(fd, unix.TCSETS, settings) // Fails only if the terminal has gone.
		fmt.Fprintln(terminal)
	}()

	fmt.Fprint(terminal, prompt)
	typed := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(terminal).ReadString('\n')
		typed <- strings.TrimSuffix(line, "\n")
	}()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case password := <-typed:
		if password == "" {
			return "", errors.New("none was typed")
		}
		return password, nil
	}
}
