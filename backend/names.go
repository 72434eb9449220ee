package main

import (
	"context"
	"net"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pinfeed/internal/port"
)

const lookupPatience = 5 * time.Second

// printerNames returns what an address leads to at present, and last the address
// as it is spelled, so that two queues know their printer for the same one.
func printerNames(ctx context.Context, address port.Address) (names []string) {
	if !address.IsNetwork() {
		if node, err := filepath.EvalSymlinks(address.Node()); err == nil && filepath.IsAbs(node) {
			names = append(names, node)
		}
		return slices.Compact(append(names, address.String()))
	}
	ctx, cancel := context.WithTimeout(ctx, lookupPatience)
	defer cancel()
	host, number, _ := net.SplitHostPort(address.Host)
	found, _ := net.DefaultResolver.LookupNetIP(ctx, "ip", host) // Dialling tells why there are none.
	for i := range found {
		found[i] = found[i].Unmap()
	}
	slices.SortFunc(found, netip.Addr.Compare)
	for _, ip := range found {
		names = append(names, net.JoinHostPort(ip.String(), number))
	}
	return slices.Compact(append(names, strings.ToLower(address.Host)))
}
