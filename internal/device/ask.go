package device

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/deliver/pcosflow"
	"pinfeed/internal/port"
	"pinfeed/ppd"
)

const (
	connectPatience = 5 * time.Second
	askPatience     = 8 * time.Second
	// resetPatience lets a PcOS printer empty its buffer and then start again.
	resetPatience = 30 * time.Second
)

// Ask connects once, and has the printer describe itself. No paper moves.
func Ask(ctx context.Context, uri URI) (Report, error) {
	conn, err := connect(ctx, uri)
	if err != nil {
		return Report{}, err
	}
	report, err := AskOver(ctx, uri.Language, conn)
	return report, at(uri, err)
}

// AskOver is Ask on an open connection, which it closes.
func AskOver(ctx context.Context, language Language, conn port.Conn) (Report, error) {
	ctx, cancel := context.WithTimeout(ctx, askPatience)
	defer cancel()
	if language == IPDS {
		said, err := ipdsflow.Ask(ctx, conn)
		return IPDSReport(said), explainTimeout(err)
	}
	defer conn.Close()
	said, err := pcosflow.Ask(ctx, conn)
	report, traits := pcosReport(said), conn.Traits()
	report.Link = Link{Answered: said.Answered, USBSerialNumber: traits.SerialNumber}
	if !traits.NominalBaud {
		report.Baud = traits.Baud
	}
	return report, explainTimeout(err)
}

// Reset connects once, and resets the printer.
func Reset(ctx context.Context, uri URI) (deliver.ResetOutcome, error) {
	conn, err := connect(ctx, uri)
	if err != nil {
		return deliver.ResetUnknown, err
	}
	outcome, err := ResetOver(ctx, uri.Language, conn)
	return outcome, at(uri, err)
}

// ResetOver is Reset on an open connection, which it closes.
func ResetOver(ctx context.Context, language Language, conn port.Conn) (deliver.ResetOutcome, error) {
	reset, patience := ipdsflow.Reset, askPatience
	if language == PcOS {
		reset, patience = pcosflow.Reset, resetPatience
		defer conn.Close()
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	outcome, err := reset(ctx, conn)
	return outcome, explainTimeout(err)
}

func connect(ctx context.Context, uri URI) (port.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectPatience)
	defer cancel()
	conn, err := uri.Open(ctx, ppd.Model{})
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("nothing answers at %s: switch the printer on, and check the address and the network", uri.Address)
	}
	return conn, err
}

func explainTimeout(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return errors.New("the printer has stopped answering: see its panel")
	}
	return err
}

func at(uri URI, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", uri.Address, err)
	}
	return nil
}
