package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"pinfeed/internal/cups"
	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

func TestMain(m *testing.M) { testbed.Main(m) }

var jobArguments = []string{"1", "user", "title", "1", ""}

// process is the filter of a receipt printer's queue.
type process struct {
	*exec.Cmd
	log strings.Builder
}

func newProcess(t *testing.T, input io.Reader, arguments ...string) *process {
	product := testbed.Install(t)
	p := &process{Cmd: exec.CommandContext(t.Context(), product.Filter(), arguments...)}
	p.Env = []string{"PPD=" + product.PPD("ithaca-90plus"), "DEVICE_URI=pcos:/dev/null", "TMPDIR=" + t.TempDir()}
	p.Stdin, p.Stderr = input, &p.log
	return p
}

// start returns the filter's output.
func (p *process) start(t *testing.T) io.ReadCloser {
	output, err := p.StdoutPipe()
	if err == nil {
		err = p.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func (p *process) wantFailure(t *testing.T, message string) {
	t.Helper()
	_ = p.Wait()
	log := p.log.String()
	if p.ProcessState.ExitCode() != 1 || !strings.HasPrefix(log, message) || strings.Count(log, "\n") != 1 {
		t.Errorf("%v with the log %q, which should start with %q", p.ProcessState, log, message)
	}
}

func receipt(rows int) []byte {
	bitmap := raster.NewBitmap(pcos.MaxColumns, rows)
	_, _ = rand.NewChaCha8([32]byte{}).Read(bitmap.Bits)
	return raster.CUPSv3.Encode(bitmap.Page(ppd.Resolution{X: 120, Y: 72}))
}

// withSideChannel gives the filter a side channel and returns the backend's end.
func (p *process) withSideChannel(t *testing.T) *os.File {
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	ours, theirs := os.NewFile(uintptr(pair[0]), "backend"), os.NewFile(uintptr(pair[1]), "filter")
	t.Cleanup(func() { _, _ = ours.Close(), theirs.Close() })
	p.ExtraFiles = []*os.File{nil, theirs}
	return ours
}

func TestAReceiptConvertsInSilence(t *testing.T) {
	p := newProcess(t, bytes.NewReader(receipt(20)), jobArguments...)
	if stream, err := p.Output(); err != nil || !bytes.HasSuffix(stream, mark.End.PcOS()) || p.log.Len() > 0 {
		t.Errorf("%d bytes, error %v, log %q", len(stream), err, p.log.String())
	}
}

func TestBadUseExitsOneWithOneMessage(t *testing.T) {
	for message, c := range map[string]struct {
		input     string
		arguments []string
	}{
		"ERROR: This program is run by CUPS": {"", nil},
		"ERROR: The input is empty":          {"", jobArguments},
		"ERROR: The PDF is damaged":          {"%PDF-\nSTATE: paused\n", jobArguments},
		"ERROR: The raster is truncated":     {string(receipt(20)[:2000]), jobArguments},
		"ERROR: Cannot read the print file":  {"", append(jobArguments[:5:5], "/no/such/file")},
	} {
		p := newProcess(t, strings.NewReader(c.input), c.arguments...)
		if stream, _ := io.ReadAll(p.start(t)); len(stream) > 0 {
			t.Errorf("%s: wrote %d bytes", message, len(stream))
		}
		p.wantFailure(t, message)
	}
}

func TestSIGTERMLeavesWholeCommands(t *testing.T) {
	for _, stalled := range []bool{false, true} {
		p := newProcess(t, bytes.NewReader(receipt(100_000)), jobArguments...)
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		p.Stdout = writer
		if err := p.Start(); err != nil {
			t.Fatal(err)
		}
		_ = writer.Close()
		first := make([]byte, 1)
		if _, err := reader.Read(first); err != nil {
			t.Fatal(err)
		}
		if err := p.Process.Signal(syscall.SIGTERM); err != nil {
			t.Fatal(err)
		}
		if stalled {
			_ = p.Wait()
		}
		for commands := pcos.NewScanner(io.MultiReader(bytes.NewReader(first), reader)); commands.Scan(); {
			if op := commands.Command().Op; op == pcos.OpIncomplete || op == pcos.OpCut {
				t.Errorf("stalled %v: the stream ends in: %v", stalled, op)
			}
		}
		_ = reader.Close()
		p.wantFailure(t, "DEBUG: Stopped")
	}
}

func TestABackendThatHasGoneKeepsItsOwnMessageOnShow(t *testing.T) {
	for message, underCUPS := range map[string]bool{"DEBUG: cannot pass": true, "ERROR: Cannot pass": false} {
		p := newProcess(t, bytes.NewReader(receipt(10_000)), jobArguments...)
		if underCUPS {
			p.withSideChannel(t)
		}
		_ = p.start(t).Close()
		p.wantFailure(t, message)
	}
}

func TestABackendKilledBeforeThePrinterConfirmsFailsTheJob(t *testing.T) {
	p := newProcess(t, bytes.NewReader(receipt(20)), jobArguments...)
	backend := p.withSideChannel(t)
	p.start(t)
	if _, err := cups.NewSideChannel(backend).Receive(); err != nil {
		t.Fatal(err)
	}
	_ = backend.Close()
	p.wantFailure(t, "ERROR: ")
}

func TestAKilledFilterTakesItsChildrenWithIt(t *testing.T) {
	p := newProcess(t, bytes.NewReader(sample.Numbered(500, sample.Letter)), jobArguments...)
	output := p.start(t)
	var children []string
	testbed.Await(t, "a child", func() bool {
		lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", p.Process.Pid))
		children = nil
		for _, list := range lists {
			text, _ := os.ReadFile(list)
			children = append(children, strings.Fields(string(text))...)
		}
		return len(children) > 0
	})
	for _, child := range children { // A stopped child cannot end by finding its pipe broken.
		pid, _ := strconv.Atoi(child)
		_ = syscall.Kill(pid, syscall.SIGSTOP)
	}
	_ = p.Process.Kill()
	_, _ = io.Copy(io.Discard, output)
	_ = p.Wait()
	testbed.Await(t, "the children's end", func() bool {
		return !slices.ContainsFunc(children, func(child string) bool {
			status, err := os.ReadFile("/proc/" + child + "/status")
			return err == nil && !bytes.Contains(status, []byte("State:\tZ"))
		})
	})
}
