package desktop

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"github.com/godbus/dbus/v5"
)

const (
	avahiName    = "org.freedesktop.Avahi"
	avahiServer  = avahiName + ".Server"
	avahiBrowser = avahiName + ".ServiceBrowser"

	avahiUnspecified = int32(-1) // Any interface, or either of IPv4 and IPv6.
	avahiNoFlags     = uint32(0)

	maxAnnouncements = 1024
)

// A Service is a DNS-SD announcement.
type Service struct {
	Name string
	Type string
	// Address is numeric, since a program without libc cannot look up a .local name.
	Address netip.AddrPort
	// Text is the TXT record, with its keys in lower case.
	Text map[string]string
}

// An announcement holds the arguments of Avahi's ItemNew signal.
type announcement struct {
	iface, protocol           int32
	name, serviceType, domain string
	flags                     uint32
}

// Browse lists the services of the given types, such as "_printer._tcp", by
// name and with IPv4 first. It returns when Avahi has no more to tell, or with
// what it has when ctx ends.
func Browse(ctx context.Context, serviceTypes ...string) ([]Service, error) {
	// Avahi's signals overtake each other unless they are delivered in sequence.
	bus, err := greet(dbus.SystemBusPrivate(dbus.WithContext(ctx), dbus.WithSignalHandler(dbus.NewSequentialSignalHandler())))
	if err != nil {
		return nil, fmt.Errorf("no system bus: %w", err)
	}
	defer bus.Close() // Avahi frees the browsers of a client that has left.

	// A browser signals from the moment that it exists, so listen first.
	signals := make(chan *dbus.Signal, 16)
	bus.Signal(signals)
	if err := bus.AddMatchSignalContext(ctx, dbus.WithMatchSender(avahiName), dbus.WithMatchInterface(avahiBrowser)); err != nil {
		return nil, fmt.Errorf("listening to Avahi: %w", err)
	}
	search := search{avahi: bus.Object(avahiName, "/"), browsers: map[dbus.ObjectPath]bool{}}
	for _, serviceType := range serviceTypes {
		if err := search.startBrowser(ctx, serviceType); err != nil {
			return nil, fmt.Errorf("asking Avahi for %s: %w", serviceType, err)
		}
	}
	search.follow(ctx, signals)
	search.resolving.Wait()
	slices.SortFunc(search.found, func(a, b Service) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), a.Address.Addr().Compare(b.Address.Addr()), cmp.Compare(a.Type, b.Type))
	})
	return search.found, nil
}

type search struct {
	avahi     dbus.BusObject
	browsers  map[dbus.ObjectPath]bool // Those that have more to tell.
	resolving sync.WaitGroup

	mu    sync.Mutex
	found []Service
}

func (s *search) startBrowser(ctx context.Context, serviceType string) error {
	var browser dbus.ObjectPath
	err := s.avahi.CallWithContext(ctx, avahiServer+".ServiceBrowserNew", dbus.FlagNoAutoStart,
		avahiUnspecified, avahiUnspecified, serviceType, "", avahiNoFlags).Store(&browser)
	s.browsers[browser] = true
	return err
}

func (s *search) follow(ctx context.Context, signals <-chan *dbus.Signal) {
	for announced := 0; len(s.browsers) > 0 && announced < maxAnnouncements; {
		signal, open := <-signals
		if !open { // The connection is closed when ctx ends.
			return
		}
		switch signal.Name {
		case avahiBrowser + ".ItemNew":
			var a announcement
			if s.browsers[signal.Path] && dbus.Store(signal.Body, &a.iface, &a.protocol, &a.name, &a.serviceType, &a.domain, &a.flags) == nil {
				announced++
				s.resolving.Go(func() { s.resolve(ctx, a) })
			}
		case avahiBrowser + ".AllForNow", avahiBrowser + ".Failure":
			delete(s.browsers, signal.Path)
		}
	}
}

// resolve notes a service, unless it has gone or has no address that works without naming an interface.
func (s *search) resolve(ctx context.Context, a announcement) {
	var (
		host, addressText string
		addressProtocol   int32
		port              uint16
		record            [][]byte
	)
	err := s.avahi.CallWithContext(ctx, avahiServer+".ResolveService", dbus.FlagNoAutoStart,
		a.iface, a.protocol, a.name, a.serviceType, a.domain, avahiUnspecified, avahiNoFlags).
		Store(&a.iface, &a.protocol, &a.name, &a.serviceType, &a.domain, &host, &addressProtocol, &addressText, &port, &record, &a.flags)
	if err != nil {
		return
	}
	address, err := netip.ParseAddr(addressText)
	if err != nil || address.Is6() && address.IsLinkLocalUnicast() {
		return
	}
	service := Service{Name: a.name, Type: a.serviceType, Address: netip.AddrPortFrom(address.WithZone(""), port), Text: map[string]string{}}
	for _, pair := range record {
		key, value, _ := strings.Cut(string(pair), "=")
		service.Text[strings.ToLower(key)] = value
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.found = append(s.found, service)
}
