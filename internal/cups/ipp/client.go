// Package ipp asks and instructs the CUPS scheduler over IPP.
package ipp

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/OpenPrinting/goipp"
)

const (
	maxResponseBytes = 32 << 20
	responseTimeout  = time.Minute // cupsd may be starting, or checking a password.
	continueTimeout  = time.Second
)

// The ways in which a request fails, for errors.Is.
var (
	ErrUnreachable = errors.New("cannot reach cupsd")
	ErrForbidden   = errors.New("cupsd refuses this user")
	ErrNotFound    = errors.New("cupsd knows no such queue or job")
)

// A Client talks to one scheduler. Each request has a connection of its own
// and is bounded by its context. It is not for concurrent use.
type Client struct {
	Server Server
	User   string
	// CertificateDir holds the tokens that cupsd leaves for local administrators.
	CertificateDir string
	// Password is asked for when nothing else satisfies cupsd. It may be nil.
	Password func(ctx context.Context, prompt string) (string, error)

	// lastPassword spares the user a prompt for each request.
	lastPassword string
}

// New returns a client for the scheduler that CUPS's own commands would use.
func New() *Client {
	return &Client{Server: configuredServer(), User: currentUser(), CertificateDir: certificateDir()}
}

// A request is an IPP message with the HTTP resource that it is posted to and
// the file, if any, that follows it.
type request struct {
	resource string
	message  *goipp.Message
	file     []byte
}

func (c *Client) newRequest(op goipp.Op, resource string, target ...goipp.Attribute) request {
	message := goipp.NewRequest(goipp.DefaultVersion, op, 1)
	message.Operation.Add(stringAttribute("attributes-charset", goipp.TagCharset, "utf-8"))
	message.Operation.Add(stringAttribute("attributes-natural-language", goipp.TagLanguage, "en"))
	message.Operation = append(message.Operation, target...)
	message.Operation.Add(stringAttribute("requesting-user-name", goipp.TagName, c.User))
	return request{resource: resource, message: message}
}

func (c *Client) do(ctx context.Context, req request) (*goipp.Message, error) {
	response, _, err := c.exchange(ctx, req)
	return response, err
}

// exchange sends the request, and again with each credential in turn while cupsd asks for one.
// It returns the response and the file, if any, that follows it.
func (c *Client) exchange(ctx context.Context, req request) (*goipp.Message, []byte, error) {
	body, err := req.message.EncodeBytes()
	if err != nil {
		return nil, nil, fmt.Errorf("encoding %v: %w", goipp.Op(req.message.Code), err)
	}
	body = append(body, req.file...)
	login := login{client: c}
	for {
		answer, err := c.post(ctx, req.resource, body, &login)
		switch {
		case err != nil:
			return nil, nil, fmt.Errorf("%w at %s: %w", ErrUnreachable, c.Server, err)
		case answer.status == http.StatusOK:
			rest := bytes.NewBuffer(answer.body)
			response, err := c.decodeResponse(rest)
			return response, rest.Bytes(), err
		case answer.status == http.StatusUpgradeRequired && !login.encrypted:
			login.encrypted = true
		case answer.status == http.StatusUnauthorized:
			if err := login.next(ctx, answer.challenge); err != nil {
				return nil, nil, err
			}
		case answer.status == http.StatusForbidden:
			return nil, nil, fmt.Errorf("%w (%s)", ErrForbidden, c.User)
		default:
			return nil, nil, fmt.Errorf("the server at %s answers with HTTP status %d", c.Server, answer.status)
		}
	}
}

type httpAnswer struct {
	status    int
	challenge []string
	body      []byte
}

func (c *Client) post(ctx context.Context, resource string, body []byte, login *login) (httpAnswer, error) {
	scheme := "http://"
	if login.encrypted {
		scheme = "https://"
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, scheme+c.Server.hostHeader()+resource, bytes.NewReader(body))
	if err != nil {
		return httpAnswer{}, err
	}
	req.Header.Set("Content-Type", goipp.ContentType)
	// cupsd hangs up on a request that it turns down, which would break the write of a long body.
	req.Header.Set("Expect", "100-continue")
	if login.authorization != "" {
		req.Header.Set("Authorization", login.authorization)
	}
	resp, err := c.transport().RoundTrip(req)
	if err != nil {
		return httpAnswer{}, withoutAddress(err)
	}
	defer func() { _ = resp.Body.Close() }()
	answer := httpAnswer{status: resp.StatusCode, challenge: resp.Header.Values("WWW-Authenticate")}
	if answer.status == http.StatusOK {
		answer.body, err = io.ReadAll(io.LimitReader(resp.Body, maxResponseBytes))
	}
	return answer, err
}

func (c *Client) transport() *http.Transport {
	return &http.Transport{
		DialContext:           func(ctx context.Context, _, _ string) (net.Conn, error) { return c.Server.dial(ctx) },
		DisableKeepAlives:     true,
		DisableCompression:    true,
		ResponseHeaderTimeout: responseTimeout,
		ExpectContinueTimeout: continueTimeout,
		// cupsd signs its own certificate, so there is nothing to verify it
		// against. Like lpadmin, encrypt without knowing the other end.
		TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, //nolint:gosec // See above.
	}
}

// withoutAddress drops the "dial unix /path" that the caller's own message repeats.
func withoutAddress(err error) error {
	if opErr, ok := errors.AsType[*net.OpError](err); ok {
		return opErr.Err
	}
	return err
}

func (c *Client) decodeResponse(body io.Reader) (*goipp.Message, error) {
	var response goipp.Message
	if err := response.Decode(body); err != nil {
		return nil, fmt.Errorf("the server at %s does not answer in IPP: %w", c.Server, err)
	}
	status := goipp.Status(response.Code)
	detail := attributes(response.Operation).text("status-message")
	switch {
	case status < goipp.StatusErrorBadRequest:
		return &response, nil
	case status == goipp.StatusErrorNotFound:
		return nil, ErrNotFound
	case status == goipp.StatusErrorForbidden, status == goipp.StatusErrorNotAuthenticated, status == goipp.StatusErrorNotAuthorized:
		return nil, fmt.Errorf("%w (%s): %s", ErrForbidden, c.User, detail)
	default:
		return nil, fmt.Errorf("cupsd answers %v: %s", status, detail)
	}
}
