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

// continuous reports whether the printer takes continuous forms.
func (r Report) continuous() bool {
	return slices.ContainsFunc(r.Media, func(m ipds.Medium) bool { return m.Continuous })
}

// asker makes one exchange with the printer.
type asker func(context.Context, ipds.Command) (ipds.Reply, error)

var (
	probe          = ipds.Command{Code: ipds.NoOperation}
	discardPages   = ipds.DiscardBufferedData.Command()
	senseType      = ipds.Command{Code: ipds.SenseTypeAndModel}
	obtainFeatures = ipds.ObtainCharacteristics.Command()
)

func (r *Report) readType(ctx context.Context, ask asker) error {
	reply, err := ask(ctx, senseType)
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
	reply, err := ask(ctx, obtainFeatures)
	if err == nil {
		r.Characteristics, _ = ipds.ParseCharacteristics(reply.Data)
	}
	return err
}

func (r *Report) readResources(ctx context.Context, ask asker) error {
	const maxRequests = 64
	for range maxRequests {
		reply, err := ask(ctx, ipds.ListResources(uint16(len(r.Resources))))
		if err != nil {
			return err
		}
		more, ended, err := ipds.ParseResourceList(reply.Data)
		if len(more) == 0 || slices.Contains(r.Resources, more[0]) {
			break
		}
		if r.Resources = append(r.Resources, more...); ended || err != nil {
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

func (q *inquiry) nacked(fault *nack) { q.note(diagnose(fault.Sense)) }

func (q *inquiry) strayRecord(record ipds.Record) {
	if known, ok := linkCondition(record.Payload); ok {
		q.note(known)
	}
}

func (q *inquiry) note(known exception) {
	if condition := known.condition("paper"); known.reason != "" && !slices.Contains(q.report.Conditions, condition) {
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

// inquire runs dialog on conn and closes it.
func inquire(ctx context.Context, conn deliver.Conn, dialog func(*inquiry) error) (Report, error) {
	q := &inquiry{}
	q.link = newLink(conn, q)
	defer q.link.close()
	if err := q.link.handshake(ctx); err != nil {
		return Report{}, explainGreeting(err)
	}
	err := dialog(q)
	return q.report, err
}

// errNoGreeting reports a port that takes a connection and nothing more.
var errNoGreeting = errors.New("it takes the connection but does not answer. " +
	"Either it is busy with another host, or this port does not speak IPDS (most printers use 5001)")

// explainGreeting says what a failed handshake means.
func explainGreeting(err error) error {
	switch {
	case errors.Is(err, errNonsense):
		return deliver.Failf(deliver.Retry, "this port does not speak IPDS: "+
			"correct the port in the device URI (most printers use 5001), and check that the printer has the IPDS option")
	case errors.Is(err, context.Canceled):
		return err
	default:
		return errNoGreeting
	}
}

// Ask has the printer describe itself, and closes conn. It moves no paper.
func Ask(ctx context.Context, conn deliver.Conn) (Report, error) {
	report, err := inquire(ctx, conn, func(q *inquiry) error {
		if err := q.report.readType(ctx, q.ask); err != nil {
			return err
		}
		if err := q.report.readCharacteristics(ctx, q.ask); err != nil || !q.report.Has(ipds.SetDeviceControl, ipds.PropertyResourceList) {
			return err
		}
		return q.report.readResources(ctx, q.ask)
	})
	stopped := errors.Is(err, errStopped) || errors.Is(err, context.DeadlineExceeded)
	if stopped && (len(report.Conditions) > 0 || report.Sets != nil) {
		return report, nil
	}
	return report, err
}

// Reset has the printer drop its buffered pages and stored resources and go to
// its home state, which is as near to a reset as IPDS comes. It closes conn.
func Reset(ctx context.Context, conn deliver.Conn) (deliver.ResetOutcome, error) {
	sent := false
	_, err := inquire(ctx, conn, func(q *inquiry) error {
		sent = true
		if _, err := q.ask(ctx, discardPages); err != nil {
			return err
		}
		_, err := q.ask(ctx, ipds.EraseResidualPrintData.Command())
		return err
	})
	switch {
	case err == nil:
		return deliver.ResetAccepted, nil
	case errors.Is(err, errStopped):
		return deliver.ResetRefused, nil
	case sent && errors.Is(err, context.DeadlineExceeded):
		return deliver.ResetUnknown, nil
	default:
		return deliver.ResetUnknown, err
	}
}
