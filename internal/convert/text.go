package convert

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"pinfeed/internal/raster"
	"pinfeed/internal/text"
	"pinfeed/ppd"
)

// replacement stands for a character that can be neither printed nor drawn.
const replacement = '?'

// typesetter writes lines of text in one language, on the page that the document has open.
type typesetter interface {
	// beginPage and endPage are told whether the text flows over that edge of the page.
	beginPage(flows bool)
	line(placedLine) error
	endPage(flows bool) error
}

// textJob is what the typesetters share.
type textJob struct {
	textForm
	doc     *document
	face    text.Face
	missing text.RuneSet

	selection pageSelection
	setter    typesetter
	page      int // of the last line; 0 before the first
}

// printText prints plain text in the printer's own fonts.
func printText(doc *document, input *bufio.Reader) error {
	job, err := newTextJob(doc)
	if err != nil {
		return err
	}
	source, err := openText(doc, input)
	if err != nil {
		return err
	}
	warnOfIgnoredOptions(doc)
	if doc.Side != nil {
		doc.copies = doc.Copies // cupsd pipes text only from its decompressor, which makes no copies.
	}
	if err := job.Flow(source, &job.missing, job.take); err != nil {
		return err
	}
	if err := job.finish(); err != nil {
		return err
	}
	switch guess := source.Guess(); guess {
	case "":
	case text.GuessWindows:
		doc.Log.Infof("The text is not UTF-8 and was read as %s; the option charset names another encoding", guess)
	default:
		doc.Log.Warnf("The text was read as %s, which it resembles; name its encoding with the option charset", guess)
	}
	if names := job.missing.String(); names != "" {
		doc.Log.Warnf("These characters cannot be printed, and were replaced by %q or, if they take no column, left out: %s", replacement, names)
	}
	return nil
}

func newTextJob(doc *document) (job *textJob, err error) {
	job = &textJob{doc: doc}
	if job.textForm, err = newTextForm(doc); err != nil {
		return nil, err
	}
	if job.selection, err = parsePageSelection(doc.Options["page-ranges"], doc.Options["page-set"]); err != nil {
		return nil, err
	}
	if receipt, ok := doc.language.(*pcosLanguage); ok {
		job.setter = newPcOSText(job, receipt)
	} else {
		job.setter = newIPDSText(job)
	}
	return job, nil
}

func openText(doc *document, input *bufio.Reader) (*text.Decoder, error) {
	if _, err := input.Peek(1); errors.Is(err, io.EOF) {
		return nil, errors.New("the text file is empty: there is nothing to print")
	}
	charset := doc.settings.value(ppd.OptionCharset)
	if strings.EqualFold(charset, ppd.CharsetAuto) {
		charset = ""
	}
	source, err := text.NewDecoder(input, charset)
	if err == nil && doc.ContentType == unknownType && source.Binary() {
		err = errors.New("the file is neither text nor of a type that CUPS can print: " +
			"convert it to PDF, or print ready-made printer data with -o raw")
	}
	return source, err
}

// rasterOptions lists what only CUPS's rasterising filters do, each with the values that ask for nothing.
var rasterOptions = []struct{ name, harmless string }{
	{"columns", "1"}, {"fit-to-page", "false"}, {"landscape", "false"}, {"mirror", "false"},
	{"natural-scaling", "100"}, {"number-up", "1"}, {"orientation-requested", "3 7"}, {"outputorder", "normal"},
	{"page-border", "none"}, {"page-label", ""}, {"prettyprint", "false"}, {"scaling", "100"},
	{"sides", "one-sided"}, {"Duplex", "none false"},
}

func warnOfIgnoredOptions(doc *document) {
	var ignored []string
	for _, option := range rasterOptions {
		value, _ := doc.Options.Get(option.name)
		if value != "" && !slices.Contains(strings.Fields(option.harmless), strings.ToLower(value)) {
			ignored = append(ignored, option.name)
		}
	}
	if len(ignored) > 0 {
		doc.Log.Warnf("Text is printed in the printer's own fonts, which cannot honour %s: print a PDF instead", strings.Join(ignored, ", "))
	}
}

// take prints a line, after any blank pages before it.
func (j *textJob) take(line text.Line) error {
	for j.page < line.Page {
		flows := j.page > 0 && !line.AfterFormFeed
		if err := j.endPage(flows); err != nil {
			return err
		}
		if j.page++; j.selection.has(j.page) {
			j.beginPage(flows)
		}
	}
	if !j.selection.has(j.page) {
		return nil
	}
	placed, held := j.place(line)
	if held {
		j.doc.warnOnce("The offsets would move text off page %d, so some lines stop at its edge: "+
			"check HorizontalOffset and VerticalOffset", j.page)
	}
	return j.setter.line(placed)
}

func (j *textJob) beginPage(flows bool) {
	j.doc.beginPage(j.paper)
	j.setter.beginPage(flows)
}

func (j *textJob) endPage(flows bool) error {
	if !j.selection.has(j.page) {
		return j.doc.ctx.Err()
	}
	if err := j.setter.endPage(flows); err != nil {
		return err
	}
	return j.doc.endPage()
}

func (j *textJob) finish() error {
	drawer := j.doc.settings.choice(ppd.OptionCashDrawer)
	switch {
	case j.doc.pages > 0:
		return j.endPage(false)
	case j.page > 0:
		return fmt.Errorf("page-ranges and page-set select none of the text's %d pages", j.page)
	case drawer != "" && drawer != ppd.None: // A blank line is how tills open the drawer without a sale.
		j.page = 1
		j.beginPage(false)
		return errors.Join(j.setter.endPage(false), j.doc.endPage())
	default:
		j.doc.Log.Warn("The text is blank, so nothing was printed")
		return nil
	}
}

// printable returns the cell, or its replacement if neither the code page nor the face has it.
func (j *textJob) printable(c text.Cell) text.Cell {
	if _, resident := j.codePage.Code(c.Rune); !resident && j.face.Glyph(c, int(j.face.Width)) == nil {
		j.missing.Add(c.Rune)
		c.Rune = replacement
	}
	return c
}

// draw adds a column of a line to a strip of dots, dpi to the inch, that starts at the paper's edge.
func (j *textJob) draw(strip *raster.Bitmap, dpi int, x ppd.Points, column int, c text.Cell) {
	left := (x + j.cellWidth*ppd.Points(column)).In(dpi)
	right := min((x + j.cellWidth*ppd.Points(column+1)).In(dpi), strip.Width)
	if right > left && !j.face.Draw(strip, c, left, right, 0) {
		j.missing.Add(c.Rune)
		j.face.Draw(strip, text.Cell{Rune: replacement, Style: c.Style}, left, right, 0)
	}
}
