package ipp

import (
	"context"
	"errors"
	"net/url"
	"time"

	"github.com/OpenPrinting/goipp"
)

// QueueState is IPP's printer-state.
type QueueState int

// The states of a queue (RFC 8011, 5.4.11).
const (
	QueueIdle QueueState = iota + 3
	QueueProcessing
	QueueStopped
)

func (s QueueState) String() string {
	if s < QueueIdle || s > QueueStopped {
		return "unknown"
	}
	return [...]string{"idle", "processing", "stopped"}[s-QueueIdle]
}

// MarshalText gives the state's name.
func (s QueueState) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// A Queue is a CUPS printer or, if it has Members, a class.
type Queue struct {
	Name         string     `json:"name"`
	DeviceURI    string     `json:"device_uri"`
	MakeAndModel string     `json:"make_and_model"`
	Description  string     `json:"description"`
	Location     string     `json:"location"`
	State        QueueState `json:"state"`
	Accepting    bool       `json:"accepting"`
	Reasons      []string   `json:"reasons"`
	Message      string     `json:"message"`
	Members      []string   `json:"members,omitempty"`
}

// Queues lists the scheduler's printers and classes by name.
func (c *Client) Queues(ctx context.Context) ([]Queue, error) {
	req := c.newRequest(goipp.OpCupsGetPrinters, "/")
	req.message.Operation.Add(requested("printer-name", "device-uri", "printer-make-and-model", "printer-info",
		"printer-location", "printer-state", "printer-is-accepting-jobs", "printer-state-reasons",
		"printer-state-message", "member-names"))
	response, err := c.do(ctx, req)
	if errors.Is(err, ErrNotFound) { // cupsd's answer when it has no queue at all.
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var queues []Queue
	for _, a := range groupsOf(response, goipp.TagPrinterGroup) {
		queues = append(queues, Queue{
			Name:         a.text("printer-name"),
			DeviceURI:    a.text("device-uri"),
			MakeAndModel: a.text("printer-make-and-model"),
			Description:  a.text("printer-info"),
			Location:     a.text("printer-location"),
			State:        QueueState(a.integer("printer-state")),
			Accepting:    a.boolean("printer-is-accepting-jobs"),
			Reasons:      a.reasons("printer-state-reasons"),
			Message:      a.text("printer-state-message"),
			Members:      a.texts("member-names"),
		})
	}
	return queues, nil
}

// A Setup describes a queue to create or replace.
type Setup struct {
	Name        string
	DeviceURI   string
	PPD         []byte
	Description string
	Location    string
	// ErrorPolicy is what follows a backend's failure, such as "retry-job".
	ErrorPolicy string
	// JobTimeLimit takes the place of the scheduler's MaxJobTime.
	JobTimeLimit time.Duration
}

// AddQueue creates or replaces a queue, enabled and accepting jobs.
// cupsd kills a job that the queue is printing.
func (c *Client) AddQueue(ctx context.Context, setup Setup) error {
	req := c.newRequest(goipp.OpCupsAddModifyPrinter, "/admin/", printerURI(setup.Name))
	req.file = setup.PPD
	req.message.Printer = goipp.Attributes{
		stringAttribute("device-uri", goipp.TagURI, setup.DeviceURI),
		stringAttribute("printer-info", goipp.TagText, setup.Description),
		stringAttribute("printer-location", goipp.TagText, setup.Location),
		stringAttribute("printer-error-policy", goipp.TagName, setup.ErrorPolicy),
		goipp.MakeAttribute("job-cancel-after-default", goipp.TagInteger, goipp.Integer(setup.JobTimeLimit/time.Second)),
		goipp.MakeAttribute("printer-is-accepting-jobs", goipp.TagBoolean, goipp.Boolean(true)),
		goipp.MakeAttribute("printer-state", goipp.TagEnum, goipp.Integer(QueueIdle)),
	}
	_, err := c.do(ctx, req)
	return err
}

func printerURI(name string) goipp.Attribute {
	return stringAttribute("printer-uri", goipp.TagURI, "ipp://localhost/printers/"+url.PathEscape(name))
}

// QueuePPD returns a queue's own copy of its PPD. The error is ErrNotFound if it has none.
func (c *Client) QueuePPD(ctx context.Context, name string) ([]byte, error) {
	_, file, err := c.exchange(ctx, c.newRequest(goipp.OpCupsGetPpd, "/", printerURI(name)))
	return file, err
}

// SetQueuePPD replaces a queue's PPD, and nothing else. cupsd kills a job that the queue is printing.
func (c *Client) SetQueuePPD(ctx context.Context, name string, file []byte) error {
	req := c.newRequest(goipp.OpCupsAddModifyPrinter, "/admin/", printerURI(name))
	req.file = file
	_, err := c.do(ctx, req)
	return err
}
