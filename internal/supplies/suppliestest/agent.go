// Package suppliestest runs a printer's SNMP agent on loopback.
package suppliestest

import (
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/gosnmp/gosnmp"
)

// A Supply is a row of prtMarkerSuppliesTable, in the MIB's own numbers.
type Supply struct {
	Description, Colorant              string
	Class, Type, Unit, Capacity, Level int
}

// Ribbon is a black ribbon with the given percentage left.
func Ribbon(percent int) Supply {
	return Supply{Description: "Black Ribbon", Colorant: "black", Class: 3, Type: 7, Unit: 19, Capacity: 100, Level: percent}
}

// An Agent answers SNMP version 1 requests until its test ends.
type Agent struct {
	conn *net.UDPConn

	mu      sync.Mutex
	objects map[string]gosnmp.SnmpPDU
}

// Start starts an agent that has no objects yet.
func Start(t testing.TB) *Agent {
	t.Helper()
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	agent := &Agent{conn: conn}
	var serving sync.WaitGroup
	serving.Go(agent.serve)
	t.Cleanup(func() {
		conn.Close()
		serving.Wait()
	})
	return agent
}

// Address is the agent's host:port.
func (a *Agent) Address() string { return a.conn.LocalAddr().String() }

// Port is the agent's UDP port.
func (a *Agent) Port() int { return a.conn.LocalAddr().(*net.UDPAddr).Port }

// Set replaces hrPrinterDetectedErrorState and the supplies.
func (a *Agent) Set(errorState []byte, supplies ...Supply) {
	objects := map[string]gosnmp.SnmpPDU{}
	addText := func(oid string, value []byte) {
		objects[oid] = gosnmp.SnmpPDU{Name: oid, Type: gosnmp.OctetString, Value: value}
	}
	addText(".1.3.6.1.2.1.25.3.5.1.2.1", errorState)
	for i, s := range supplies {
		row := i + 1
		for column, value := range map[int]int{3: row, 4: s.Class, 5: s.Type, 7: s.Unit, 8: s.Capacity, 9: s.Level} {
			oid := fmt.Sprintf(".1.3.6.1.2.1.43.11.1.1.%d.1.%d", column, row)
			objects[oid] = gosnmp.SnmpPDU{Name: oid, Type: gosnmp.Integer, Value: value}
		}
		addText(fmt.Sprintf(".1.3.6.1.2.1.43.11.1.1.6.1.%d", row), []byte(s.Description))
		addText(fmt.Sprintf(".1.3.6.1.2.1.43.12.1.1.4.1.%d", row), []byte(s.Colorant))
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.objects = objects
}

func (a *Agent) serve() {
	codec := gosnmp.GoSNMP{Version: gosnmp.Version1}
	datagram := make([]byte, 1500)
	for {
		n, manager, err := a.conn.ReadFromUDP(datagram)
		if err != nil {
			return
		}
		packet, err := codec.SnmpDecodePacket(datagram[:n])
		if err != nil || packet.Community != "public" || len(packet.Variables) != 1 {
			continue
		}
		if object, ok := a.find(packet.PDUType, packet.Variables[0].Name); ok {
			packet.Variables[0] = object
		} else {
			packet.Error, packet.ErrorIndex = gosnmp.NoSuchName, 1
		}
		packet.PDUType = gosnmp.GetResponse
		if reply, err := packet.MarshalMsg(); err == nil {
			_, _ = a.conn.WriteToUDP(reply, manager) // The manager asks again.
		}
	}
}

func (a *Agent) find(request gosnmp.PDUType, oid string) (gosnmp.SnmpPDU, bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if request == gosnmp.GetRequest {
		object, ok := a.objects[oid]
		return object, ok
	}
	for _, next := range slices.SortedFunc(maps.Keys(a.objects), compareOIDs) {
		if compareOIDs(next, oid) > 0 {
			return a.objects[next], true
		}
	}
	return gosnmp.SnmpPDU{}, false
}

func compareOIDs(a, b string) int {
	return slices.CompareFunc(strings.Split(a, "."), strings.Split(b, "."), func(x, y string) int {
		m, _ := strconv.Atoi(x)
		n, _ := strconv.Atoi(y)
		return m - n
	})
}
