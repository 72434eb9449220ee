package testbed

import (
	"bytes"
	"context"
	"net"
	"net/http"
	"os/user"

	"github.com/OpenPrinting/goipp"
)

// attributes are those of one IPP group, each value as text.
type attributes map[string][]string

func (a attributes) first(name string) string {
	if len(a[name]) == 0 {
		return ""
	}
	return a[name][0]
}

// request asks about the object at resource. It shares no code with the
// product's IPP client, which the testbed is there to check.
func (d *daemon) request(op goipp.Op, resource string) (*goipp.Message, error) {
	me, err := user.Current()
	if err != nil {
		return nil, err
	}
	target := "printer-uri"
	if op == goipp.OpGetJobAttributes {
		target = "job-uri"
	}
	message := goipp.NewRequest(goipp.DefaultVersion, op, 1)
	message.Operation = goipp.Attributes{
		goipp.MakeAttribute("attributes-charset", goipp.TagCharset, goipp.String("utf-8")),
		goipp.MakeAttribute("attributes-natural-language", goipp.TagLanguage, goipp.String("en")),
		goipp.MakeAttribute(target, goipp.TagURI, goipp.String("ipp://localhost"+resource)),
		goipp.MakeAttribute("requesting-user-name", goipp.TagName, goipp.String(me.Username)),
	}
	body, err := message.EncodeBytes()
	if err != nil {
		return nil, err
	}
	client := http.Client{Timeout: Patience, Transport: &http.Transport{
		DisableKeepAlives: true,
		DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, "unix", d.socket())
		},
	}}
	response, err := client.Post("http://localhost/", goipp.ContentType, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var reply goipp.Message
	return &reply, reply.Decode(response.Body)
}

func (s *Server) attributes(op goipp.Op, resource string) attributes {
	s.t.Helper()
	reply, err := s.request(op, resource)
	must(s.t, err)
	if status := goipp.Status(reply.Code); status != goipp.StatusOk {
		s.t.Fatalf("%v of %s: %v", op, resource, status)
	}
	all := attributes{}
	for _, attribute := range append(reply.Job, reply.Printer...) {
		for _, value := range attribute.Values {
			all[attribute.Name] = append(all[attribute.Name], value.V.String())
		}
	}
	return all
}
