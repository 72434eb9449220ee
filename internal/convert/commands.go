package convert

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/input/selftest"
	"pinfeed/internal/mark"
	"pinfeed/internal/render"
	"pinfeed/ppd"
)

const commandHeader = "#CUPS-COMMAND"

// commandFile is what a CUPS command file asks for.
type commandFile struct {
	requests []mark.Mark // for the backend, each once
	selfTest bool
	unknown  string // the first command that is neither
}

func parseCommands(input *bufio.Reader) (commandFile, error) {
	requests := map[string]mark.Mark{
		"reportstatus": mark.ReportStatus, "reportlevels": mark.ReportLevels, "autoconfigure": mark.AutoConfigure,
		"reset": mark.Reset, "org.pinfeed.reset": mark.Reset,
	}
	var file commandFile
	lines := bufio.NewScanner(input)
	if !lines.Scan() || !strings.HasPrefix(lines.Text(), commandHeader) {
		return file, errors.New("the input is not a CUPS command file: its first line must be " + commandHeader)
	}
	for lines.Scan() {
		words := strings.Fields(lines.Text())
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		switch request, known := requests[strings.ToLower(words[0])]; {
		case known && !slices.Contains(file.requests, request):
			file.requests = append(file.requests, request)
		case strings.EqualFold(words[0], "PrintSelfTestPage"):
			file.selfTest = true
		case !known && file.unknown == "":
			file.unknown = words[0]
		}
	}
	if err := lines.Err(); err != nil {
		return file, fmt.Errorf("cannot read the command file (%w): put one command on each line", err)
	}
	return file, nil
}

// runCommands passes a command file's requests to the backend, and prints the self-test page.
func (c *conversion) runCommands() error {
	file, err := parseCommands(c.input)
	if err != nil {
		return err
	}
	if file.unknown != "" {
		c.ticket.Warnf("The command %.40q is not known: use AutoConfigure, PrintSelfTestPage, ReportLevels, ReportStatus or Reset", file.unknown)
	}
	if len(file.requests) > 0 && c.Backend == OtherBackend {
		scheme := c.ticket.Model.Language
		example := map[ppd.Language]string{ppd.IPDS: "ipds://HOST", ppd.PcOS: "pcos:/dev/ttyS0 or pcos://HOST"}[scheme]
		return fmt.Errorf("the queue's backend cannot %v: that needs Pinfeed's %s backend, with a device URI such as %s",
			file.requests[0], scheme, example)
	}
	var identity selftest.Identity
	if file.selfTest && c.Identify != nil {
		identity = c.Identify() // before any output, on which the backend would start work
	}
	// A test opens no cash drawer, and comes out in one piece.
	c.ticket.Options[strings.ToLower(ppd.OptionCashDrawer)] = ppd.None
	if c.ticket.Choice(ppd.OptionCut) == ppd.CutPage {
		c.ticket.Options[strings.ToLower(ppd.OptionCut)] = ppd.CutJob
	}
	return c.withStream(func(stream *render.Stream) error {
		for _, request := range file.requests {
			if err := stream.Request(request); err != nil {
				return err
			}
		}
		if !file.selfTest {
			return nil
		}
		return selftest.Print(c.ticket, identity, stream.Print)
	})
}
