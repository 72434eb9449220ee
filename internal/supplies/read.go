package supplies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/gosnmp/gosnmp"
)

// DefaultPort is where agents listen.
const DefaultPort = 161

const (
	requestTimeout = time.Second
	readTimeout    = 10 * time.Second

	oidErrorState   = ".1.3.6.1.2.1.25.3.5.1.2"
	oidColorantName = ".1.3.6.1.2.1.43.12.1.1.4"

	oidSupplyColorant    = ".1.3.6.1.2.1.43.11.1.1.3"
	oidSupplyClass       = ".1.3.6.1.2.1.43.11.1.1.4"
	oidSupplyType        = ".1.3.6.1.2.1.43.11.1.1.5"
	oidSupplyDescription = ".1.3.6.1.2.1.43.11.1.1.6"
	oidSupplyUnit        = ".1.3.6.1.2.1.43.11.1.1.7"
	oidSupplyCapacity    = ".1.3.6.1.2.1.43.11.1.1.8"
	oidSupplyLevel       = ".1.3.6.1.2.1.43.11.1.1.9"

	classReceptacle = 4
	unitPercent     = 19
)

// supplyTypes spells PrtMarkerSuppliesTypeTC, which counts from 1, as CUPS does.
var supplyTypes = []string{
	"other", "unknown", "toner", "waste-toner", "ink", "ink-cartridge", "ink-ribbon", "waste-ink", "opc",
	"developer", "fuser-oil", "solid-wax", "ribbon-wax", "waste-wax", "fuser", "corona-wire", "fuser-oil-wick",
	"cleaner-unit", "fuser-cleaning-pad", "transfer-unit", "toner-cartridge", "fuser-oiler", "water",
	"waste-water", "glue-water-additive", "waste-paper", "binding-supply", "banding-supply", "stitching-wire",
	"shrink-wrap", "paper-wrap", "staples", "inserts", "covers",
}

var colors = map[string]string{
	"black": "#000000", "red": "#FF0000", "green": "#00FF00", "blue": "#0000FF",
	"cyan": "#00FFFF", "magenta": "#FF00FF", "yellow": "#FFFF00",
}

// Read asks the agent at host:port, as the community "public". It returns as
// soon as ctx ends, and after two seconds if the printer ignores SNMP.
func Read(ctx context.Context, address string) (Reading, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	agent, err := connect(ctx, address)
	if err != nil {
		return Reading{}, fmt.Errorf("no SNMP connection to %s: %w", address, err)
	}
	conn := agent.Conn
	context.AfterFunc(ctx, func() { conn.Close() }) // gosnmp looks at its context between requests only.
	tables, err := readColumns(agent)
	if err != nil {
		return Reading{}, fmt.Errorf("no SNMP answer from %s: %w", address, cmp.Or(ctx.Err(), err))
	}
	return tables.reading(), nil
}

func connect(ctx context.Context, address string) (*gosnmp.GoSNMP, error) {
	host, portText, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return nil, err
	}
	agent := &gosnmp.GoSNMP{
		Target: host, Port: uint16(port), Community: "public", Version: gosnmp.Version1,
		Context: ctx, Timeout: requestTimeout, Retries: 1,
	}
	return agent, agent.Connect()
}

// tables holds the cells of some MIB tables, by column, in the agent's order.
type tables map[string][]gosnmp.SnmpPDU

var errEnoughRows = errors.New("enough rows")

func readColumns(agent *gosnmp.GoSNMP) (tables, error) {
	read := tables{}
	for _, column := range []string{
		oidErrorState, oidSupplyLevel, oidSupplyCapacity, oidSupplyUnit, oidSupplyClass,
		oidSupplyType, oidSupplyDescription, oidSupplyColorant, oidColorantName,
	} {
		err := agent.Walk(column, func(cell gosnmp.SnmpPDU) error {
			if len(read[column]) == maxSupplies {
				return errEnoughRows
			}
			read[column] = append(read[column], cell)
			return nil
		})
		if err != nil && !errors.Is(err, errEnoughRows) {
			return nil, err
		}
	}
	return read, nil
}

func cell[T int | []byte](t tables, column, row string) (value T, ok bool) {
	for _, cell := range t[column] {
		if cell.Name == column+row {
			value, ok = cell.Value.(T)
		}
	}
	return value, ok
}

func (t tables) reading() Reading {
	var reading Reading
	if states := t[oidErrorState]; len(states) > 0 {
		reading.ErrorState, _ = states[0].Value.([]byte)
	}
	for _, level := range t[oidSupplyLevel] {
		reading.Supplies = append(reading.Supplies, t.supply(strings.TrimPrefix(level.Name, oidSupplyLevel)))
	}
	return reading
}

// supply reads the row ".device.supply".
func (t tables) supply(row string) Supply {
	supply := Supply{Type: "unknown", Level: t.level(row)}
	if number, _ := cell[int](t, oidSupplyType, row); number >= 1 && number <= len(supplyTypes) {
		supply.Type = supplyTypes[number-1]
	}
	description, _ := cell[[]byte](t, oidSupplyDescription, row)
	supply.Name = cmp.Or(plainName(string(description)), supply.Type)

	device, _, _ := strings.Cut(strings.TrimPrefix(row, "."), ".")
	colorant, _ := cell[int](t, oidSupplyColorant, row)
	colorName, _ := cell[[]byte](t, oidColorantName, fmt.Sprintf(".%s.%d", device, colorant))
	supply.Color = colors[strings.ToLower(plainName(string(colorName)))]
	return supply
}

func (t tables) level(row string) Level {
	level, ok := cell[int](t, oidSupplyLevel, row)
	capacity, _ := cell[int](t, oidSupplyCapacity, row)
	if unit, _ := cell[int](t, oidSupplyUnit, row); unit == unitPercent && capacity <= 0 {
		capacity = 100
	}
	var percent Level
	switch {
	case !ok || level < int(LevelSomeLeft):
		return LevelUnknown
	case level < 0:
		return Level(level)
	case level > max(capacity, 0):
		return LevelSomeLeft // There is nothing to make a percentage of.
	case level > 0:
		percent = max(1, Level(100*float64(level)/float64(capacity)))
	}
	// The MIB gives a waste container's free space, and CUPS shows how full it is.
	if class, _ := cell[int](t, oidSupplyClass, row); class == classReceptacle {
		return 100 - percent
	}
	return percent
}
