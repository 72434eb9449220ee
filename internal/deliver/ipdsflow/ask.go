package ipdsflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// Report is what a printer says of itself. A printer that is stopped may give
// its Conditions and nothing else.
type Report struct {
	ipds.TypeAndModel
	ipds.Characteristics
	Resources  []ipds.Resource
	Conditions []deliver.Condition
}

// DeviceID returns an IEEE 1284 device ID made from the printer's replies.
func (r Report) DeviceID() string {
	clean := strings.NewReplacer(";", " ", ":", " ", ",", " ").Replace
	model := cmp.Or(strings.TrimSpace(r.Product.Type+" "+r.Product.Model), fmt.Sprintf("%04X", r.Type))
	id := fmt.Sprintf("MFG:%s;MDL:%s;CMD:IPDS;", clean(cmp.Or(r.Product.Maker, "IPDS")), clean(model))
	if serial := clean(r.Product.Serial); strings.Trim(serial, "0") != "" {
		id += "SN:" + serial + ";"
	}
	return id
}

// can reports whether the printer lists an optional command or order.
func (r Report) can(property ipds.Property) bool { return r.Has(ipds.SetDeviceControl, property) }

// asker makes one exchange with the printer.
type asker func(context.Context, ipds.Command) (ipds.Reply, error)

var (
	probe        = ipds.Command{Code: ipds.NoOperation}
	discardPages = ipds.DiscardBufferedData.Command()
	printPages   = ipds.PrintBufferedData.Command()
)

func (r *Report) readType(ctx context.Context, ask asker) error {
	reply, err := ask(ctx, ipds.Command{Code: ipds.SenseTypeAndModel})
	if err != nil {
		return err
	}
	if r.TypeAndModel, err = ipds.ParseTypeAndModel(reply.Data); r.Sets == nil {
		return fmt.Errorf("%w: %w", errNonsense, err)
	}
	return nil
}

// readCharacteristics makes do with what it can understand of the reply.
func (r *Report) readCharacteristics(ctx context.Context, ask asker) error {
	reply, err := ask(ctx, ipds.ObtainCharacteristics.Command())
	if err == nil {
		r.Characteristics, _ = ipds.ParseCharacteristics(reply.Data)
	}
	return err
}

func (r *Report) readResources(ctx context.Context, ask asker) error {
	const maxRequests = 64
	for range maxRequests {
		reply, err := ask(ctx, ipds.ListResources(uint16(len(r.Resources))))
		more, ended, malformed := ipds.ParseResourceList(reply.Data)
		if err != nil || len(more) == 0 || slices.Contains(r.Resources, more[0]) {
			return err
		}
		if r.Resources = append(r.Resources, more...); ended || malformed != nil {
			break
		}
	}
	return nil
}

// inquiry is a short dialog outside any job.
type inquiry struct {
	link   *link
	report Report
}

// errStopped reports a printer that answers a command with NACKs only.
var errStopped = errors.New("the printer refuses every command: see its panel")

func (q *inquiry) notice(known exception) {
	if condition := known.condition("paper"); !slices.Contains(q.report.Conditions, condition) {
		q.report.Conditions = append(q.report.Conditions, condition)
	}
}

// ask repeats a command past the NACKs that were queued, but does not wait for
// a printer that has said why it is stopped.
func (q *inquiry) ask(ctx context.Context, command ipds.Command) (ipds.Reply, error) {
	const maxTries, patience = 8, time.Second
	for range maxTries {
		limited, cancel := ctx, func() {}
		if len(q.report.Conditions) > 0 {
			limited, cancel = context.WithTimeout(ctx, patience)
		}
		reply, err := q.link.ask(limited, command)
		cancel()
		if _, refused := errors.AsType[*nack](err); !refused {
			return reply, err
		}
	}
	return ipds.Reply{}, errStopped
}

func inquire(ctx context.Context, conn deliver.Conn) (q *inquiry, err error) {
	q = &inquiry{}
	q.link, err = openLink(ctx, conn, q.notice, func(string) {})
	return q, err
}

// Ask has the printer describe itself, and closes conn. It moves no paper.
func Ask(ctx context.Context, conn deliver.Conn) (Report, error) {
	q, err := inquire(ctx, conn)
	if err != nil {
		return Report{}, err
	}
	defer q.link.close()
	if err = q.report.readType(ctx, q.ask); err == nil {
		err = q.report.readCharacteristics(ctx, q.ask)
	}
	if err == nil && q.report.can(ipds.PropertyResourceList) {
		err = q.report.readResources(ctx, q.ask)
	}
	if stopped := errors.Is(err, errStopped) || errors.Is(err, context.DeadlineExceeded); stopped && (len(q.report.Conditions) > 0 || q.report.Sets != nil) {
		err = nil
	}
	return q.report, err
}

// Reset has the printer drop its buffered pages and stored resources and go to
// its home state, which is as near to a reset as IPDS comes. It closes conn.
func Reset(ctx context.Context, conn deliver.Conn) (deliver.ResetOutcome, error) {
	q, err := inquire(ctx, conn)
	if err != nil {
		return deliver.ResetUnknown, err
	}
	defer q.link.close()
	if _, err = q.ask(ctx, discardPages); err == nil {
		_, err = q.ask(ctx, ipds.EraseResidualPrintData.Command())
	}
	switch {
	case err == nil:
		return deliver.ResetAccepted, nil
	case errors.Is(err, errStopped):
		return deliver.ResetRefused, nil
	case errors.Is(err, context.DeadlineExceeded):
		err = nil
	}
	return deliver.ResetUnknown, err
}
