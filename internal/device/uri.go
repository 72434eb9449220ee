// Package device knows a printer as a whole, whichever language it speaks: where
// it is, what it says of itself, and which model and defaults follow from that.
package device

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net"
	"net/url"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"pinfeed/internal/port"
	"pinfeed/internal/supplies"
	"pinfeed/ppd"
)

// Language is a printer language, spelled as the scheme of its URIs.
type Language = ppd.Language

// The languages.
const (
	IPDS = ppd.IPDS
	PcOS = ppd.PcOS
)

// The TCP ports of URIs that name none.
const (
	DefaultIPDSPort = 5001
	DefaultPcOSPort = 9100
)

// maxWindow keeps the pages in flight well within the range of the printer's counter.
const maxWindow = 10000

const uriForms = "use ipds://HOST[:PORT], pcos://HOST[:PORT] or pcos:/dev/PORT"

// A URI is a parsed device URI.
type URI struct {
	Language Language
	Address  port.Address
	// Window is the most pages sent and not yet confirmed; 0 leaves it to the printer's kind.
	Window int
	// HoldUnsure holds the job where a page that may have printed would otherwise be resent.
	HoldUnsure bool
	// ConnectTimeout is how long to go on trying to connect; 0 is for ever.
	ConnectTimeout time.Duration
	Trace          bool
	// NoReplies says that the cable is one-way, so that pages print unconfirmed.
	NoReplies bool
	// AnyPrinter accepts a USB printer whose ID is that of another kind.
	AnyPrinter bool
	// SNMPPort is 0 if SNMP is not to be used.
	SNMPPort int
	// UnknownOptions names what was skipped, as CUPS's own backends skip it.
	UnknownOptions []string
}

// ParseURI reads a device URI. Its errors never repeat a password that the URI holds.
func ParseURI(text string) (URI, error) {
	uri, err := parseURI(text)
	if err != nil {
		return URI{}, fmt.Errorf("bad device URI: %w", err)
	}
	return uri, nil
}

func parseURI(text string) (URI, error) {
	location, query, _ := strings.Cut(text, "?")
	scheme, _, _ := strings.Cut(location, ":")
	uri := URI{Language: Language(strings.ToLower(scheme))}
	if uri.Language != IPDS && uri.Language != PcOS {
		return uri, errors.New("it starts with neither ipds: nor pcos: (" + uriForms + ")")
	}
	parsed, err := url.Parse(location)
	switch {
	case err != nil || parsed.Opaque != "" || strings.Contains(location, "#"):
		err = errors.New("the host, port or path is malformed: " + uriForms)
	case parsed.Host != "":
		err = uri.setHost(parsed)
	case uri.Language == IPDS:
		err = errors.New("it names no host, and IPDS printers are reached over TCP: use ipds://HOST[:PORT]")
	case !filepath.IsAbs(parsed.Path) || parsed.Path == "/" || strings.ContainsRune(parsed.Path, 0):
		err = errors.New("it names no host or device: " + uriForms)
	default:
		uri.Address.Path = parsed.Path
	}
	if err != nil {
		return uri, err
	}
	return uri, uri.setOptions(query)
}

func (u *URI) setHost(parsed *url.URL) error {
	host := parsed.Hostname()
	if host == "" || strings.ContainsAny(host, "[]") || strings.Contains(host, ":") && !strings.HasPrefix(parsed.Host, "[") {
		return errors.New("the host is missing or malformed: give a name, an IPv4 address, or an IPv6 address in [brackets]")
	}
	if parsed.Path != "" && parsed.Path != "/" {
		return fmt.Errorf("it names both the host %q and the path %q: %s", host, parsed.Path, uriForms)
	}
	standard := map[Language]int{IPDS: DefaultIPDSPort, PcOS: DefaultPcOSPort}[u.Language]
	number, err := parseNumber(cmp.Or(parsed.Port(), strconv.Itoa(standard)), 1, math.MaxUint16)
	if err != nil {
		return fmt.Errorf("port %s: %w", parsed.Port(), err)
	}
	u.Address.Host = net.JoinHostPort(host, strconv.Itoa(number))
	u.SNMPPort = supplies.DefaultPort
	return nil
}

// setOptions goes from left to right, since a serial setting may override an earlier one.
func (u *URI) setOptions(query string) error {
	for option := range strings.FieldsFuncSeq(query, func(r rune) bool { return r == '+' || r == '&' }) {
		name, value, _ := strings.Cut(option, "=")
		if isSerial, err := u.Address.Line.Set(name, value); err != nil {
			return err
		} else if isSerial {
			continue
		}
		if err := u.setOption(strings.ToLower(name), value); err != nil {
			return fmt.Errorf("%s=%q: %w", name, value, err)
		}
	}
	return nil
}

func (u *URI) setOption(name, spelled string) (err error) {
	switch value := strings.ToLower(spelled); name {
	case "serial":
		if u.Address.SerialNumber, err = url.PathUnescape(spelled); err != nil || spelled == "" || u.Address.IsNetwork() {
			err = errors.New("give the serial number of a USB printer, as 'lpinfo -v' shows it")
		}
	case "replies":
		var replies bool
		replies, err = parseSwitch(value)
		if u.NoReplies = !replies; err == nil && u.NoReplies && u.Language == IPDS {
			err = errors.New("an IPDS printer always replies: leave the option out")
		}
	case "checkid":
		var check bool
		check, err = parseSwitch(value)
		u.AnyPrinter = !check
	case "window":
		u.Window, err = parseNumber(value, 1, maxWindow)
	case "unsure":
		if u.HoldUnsure = value == "hold"; !u.HoldUnsure && value != "resend" {
			err = errors.New("use resend or hold")
		}
	case "contimeout":
		var seconds int
		seconds, err = parseNumber(value, 0, math.MaxInt32)
		u.ConnectTimeout = time.Duration(seconds) * time.Second
	case "trace":
		u.Trace, err = parseSwitch(value)
	case "snmp":
		u.SNMPPort, err = parseSNMP(value)
	default:
		u.UnknownOptions = append(u.UnknownOptions, name)
	}
	return err
}

func parseNumber(value string, least, most int) (int, error) {
	number, err := strconv.Atoi(value)
	if err != nil || number < least || number > most {
		return 0, fmt.Errorf("use a whole number from %d to %d", least, most)
	}
	return number, nil
}

// parseSwitch takes the spellings of CUPS's socket backend, where a bare name means true.
func parseSwitch(value string) (bool, error) {
	switch value {
	case "", "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, errors.New("use true or false")
}

func parseSNMP(value string) (int, error) {
	if on, err := parseSwitch(value); err == nil {
		if on {
			return supplies.DefaultPort, nil
		}
		return 0, nil
	}
	number, err := parseNumber(value, 1, math.MaxUint16)
	if err != nil {
		return 0, errors.New("use true, false or the agent's port number")
	}
	return number, nil
}

// SerialNumberOption spells the URI option that names a USB printer.
func SerialNumberOption(number string) string {
	return "serial=" + strings.ReplaceAll(url.QueryEscape(number), "+", "%20")
}

// SNMPAddress is the host:port of the printer's SNMP agent, or "" if none is to be asked.
func (u URI) SNMPAddress() string {
	host, _, err := net.SplitHostPort(u.Address.Host)
	if err != nil || u.SNMPPort == 0 {
		return ""
	}
	return net.JoinHostPort(host, strconv.Itoa(u.SNMPPort))
}
