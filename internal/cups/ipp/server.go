package ipp

import (
	"cmp"
	"context"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	defaultSocket = "/run/cups/cups.sock"
	defaultPort   = "631"
	dialTimeout   = 10 * time.Second
)

// A Server is where cupsd listens: the path of a socket, or host:port.
type Server string

// configuredServer looks where libcups does: CUPS_SERVER, then the user's and
// the system's client.conf, then the usual socket.
func configuredServer() Server {
	name := cmp.Or(
		os.Getenv("CUPS_SERVER"),
		serverNameIn(filepath.Join(os.Getenv("HOME"), ".cups", "client.conf")),
		serverNameIn(filepath.Join(cmp.Or(os.Getenv("CUPS_SERVERROOT"), "/etc/cups"), "client.conf")),
	)
	if name == "" {
		name = "localhost"
		if _, err := os.Stat(defaultSocket); err == nil {
			name = defaultSocket
		}
	}
	return parseServer(name, cmp.Or(os.Getenv("IPP_PORT"), defaultPort))
}

func serverNameIn(path string) string {
	conf, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	name := ""
	for line := range strings.Lines(string(conf)) {
		if words := strings.Fields(line); len(words) >= 2 && strings.EqualFold(words[0], "ServerName") {
			name = words[1]
		}
	}
	return name
}

// parseServer reads "/path", "host" or "host:port"; the last two may end in "/version=1.1".
func parseServer(name, port string) Server {
	if Server(name).isSocket() {
		return Server(name)
	}
	name, _, _ = strings.Cut(name, "/")
	if _, _, err := net.SplitHostPort(name); err == nil {
		return Server(name)
	}
	return Server(net.JoinHostPort(strings.Trim(name, "[]"), port))
}

func (s Server) isSocket() bool { return strings.HasPrefix(string(s), "/") }

// IsLocal reports whether the scheduler runs on this machine, so that the
// ports of its queues are this machine's too.
func (s Server) IsLocal() bool {
	if s.isSocket() {
		return true
	}
	host, _, _ := net.SplitHostPort(string(s))
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

func (s Server) hostHeader() string {
	if s.IsLocal() {
		return "localhost" // cupsd turns away a local client that calls it anything else.
	}
	return string(s)
}

func (s Server) dial(ctx context.Context) (net.Conn, error) {
	network := "tcp"
	if s.isSocket() {
		network = "unix"
	}
	dialer := net.Dialer{Timeout: dialTimeout}
	return dialer.DialContext(ctx, network, string(s))
}
