package deliver_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"testing"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/delivertest"
)

func portOf(store deliver.Store, queue deliver.Queue, names ...string) *deliver.PortRecord {
	config := delivertest.Run{Store: store, Report: &delivertest.Recorder{}}.Config()
	config.Queue, config.Names = queue, named(names...)
	return must(deliver.Open(context.Background(), config)).Port
}

func TestWhatIsKnownOfAPort(t *testing.T) {
	till := deliver.Queue{Name: "till", DeviceURI: "pcos:/dev/ttyS0"}
	left := deliver.PortState{Answers: true, MidJob: true, Form: true}
	for name, c := range map[string]struct {
		queue    deliver.Queue
		device   string
		instance int64
		want     deliver.PortState
	}{
		"the same queue":        {till, "/dev/ttyS0", 1, left},
		"an edited URI":         {deliver.Queue{Name: "till", DeviceURI: "pcos:/dev/ttyS0?baud=1200"}, "/dev/ttyS0", 1, left},
		"another queue":         {deliver.Queue{Name: "slips"}, "/dev/ttyS0", 1, left},
		"moved to another port": {till, "/dev/ttyS1", 1, deliver.PortState{Answers: true}},
		"a stranger":            {deliver.Queue{Name: "slips"}, "/dev/ttyS1", 1, deliver.PortState{}},
		"another terminal":      {deliver.Queue{Name: "slips"}, "/dev/ttyS0", 2, deliver.PortState{}},
		"answered when added":   {deliver.Queue{Name: "new", Answers: true}, "/dev/ttyS1", 1, deliver.PortState{Answers: true}},
	} {
		store := &delivertest.Store{}
		first := portOf(store, till, "/dev/other-name", "/dev/ttyS0")
		first.Load(1)
		first.Save(left)
		if got := portOf(store, c.queue, c.device).Load(c.instance); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestPortFileThatTheFirstReleaseWroteOpensWhole(t *testing.T) {
	const instance = 1798091106870323254
	store, till := &delivertest.Store{}, deliver.Queue{Name: "till", DeviceURI: "pcos:/dev/pts/3"}
	name := fmt.Sprintf("%.16x.port", sha256.Sum256([]byte("till pcos:/dev/pts/3")))
	_ = store.Write(name, must(os.ReadFile("testdata/0.1.0/serial.port")), deliver.Durable)
	record := portOf(store, till, "/dev/pts/3")
	if got := record.Load(instance); got != (deliver.PortState{Answers: true, Unfed: true}) {
		t.Errorf("got %+v", got)
	}
	record.Save(deliver.PortState{Answers: true})
	if got := portOf(store, till, "/dev/pts/3").Load(instance); got.Unfed {
		t.Errorf("the old file outweighs the new: %+v", got)
	}
}
