package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pinfeed/internal/convert"
	"pinfeed/internal/cups"
	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

func init() { register(newPreviewCommand) }

type preview struct {
	album
	modelName  string
	options    []string
	streamPath string
	warnings   io.Writer
}

func newPreviewCommand() *cobra.Command {
	var p preview
	cmd := &cobra.Command{
		Use:   "preview FILE",
		Short: "Draw the paper that a document or a saved stream would give",
		Long: `Draw the paper that a document or a saved stream would give, as PNG files.

FILE is a saved IPDS or PcOS stream; or, with --model, a PDF, PostScript, image,
raster or text file, or a program's ESC/POS, ESC/P or line data. It may be - for
standard input. No queue is needed, and nothing is printed. The exit status is 1
if a real printer might reject the stream.`,
		Example: `  pinfeed preview invoice.pdf --model printronix-s828
  pinfeed preview report.txt --model ibm-6400 -o cpi=12 -o PageSize=Custom.8.5x6in
  pinfeed preview saved.pcos --output /tmp/paper`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return p.run(cmd, args[0]) },
	}
	cmd.Flags().StringVarP(&p.modelName, "model", "m", "", "printer `model`: "+strings.Join(simulatedModels(), ", "))
	cmd.Flags().StringArrayVarP(&p.options, "option", "o", nil, "job option as `name=value`, as for lp; may be repeated")
	cmd.Flags().StringVar(&p.streamPath, "stream", "", "also save the printer's stream in this `file`")
	p.addFlags(cmd)
	_ = cmd.RegisterFlagCompletionFunc("model", cobra.FixedCompletions(simulatedModels(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return cmd
}

func (p *preview) run(cmd *cobra.Command, name string) error {
	p.warnings = cmd.ErrOrStderr()
	file, err := openDocument(cmd, name)
	if err != nil {
		return err
	}
	defer file.Close()
	stream, models, err := p.stream(cmd.Context(), file)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if p.streamPath != "" {
		if err := os.WriteFile(p.streamPath, stream, 0o666); err != nil {
			return err
		}
	}
	prefix := strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	if err := p.open(cmp.Or(strings.TrimPrefix(prefix, "-"), "sheet"), cmd.OutOrStdout()); err != nil {
		return err
	}
	return p.draw(likeliest(models, stream), stream)
}

// stream returns what the printer would be sent, and the models it may be for.
func (p *preview) stream(ctx context.Context, file document) ([]byte, []string, error) {
	language := streamLanguage(file.head)
	if p.modelName == "" {
		if language == "" && documentType(file.head) == untyped && bytes.IndexByte(file.head, byte(pcos.ESC)) >= 0 {
			language = ppd.PcOS
		}
		if language == "" {
			return nil, nil, failWith(exitUsage, "this is no printer's stream, so say which printer it is for: --model %s", strings.Join(simulatedModels(), "|"))
		}
		stream, err := io.ReadAll(file)
		return stream, map[ppd.Language][]string{ppd.IPDS: ipdssim.Models, ppd.PcOS: pcossim.Models()}[language], err
	}
	model, err := simulatedModel(p.modelName)
	if err != nil {
		return nil, nil, err
	}
	var stream []byte
	_, marked := mark.FromPcOS(file.head)
	switch {
	case language == ppd.PcOS && !marked: // Other languages begin with ESC too, and the filter tells them apart.
		p.options = append(p.options, "raw")
		stream, err = p.convert(ctx, model, file)
	case language == model.Language:
		stream, err = io.ReadAll(file)
	case language != "":
		err = failWith(exitUsage, "this stream is in %s, which the %s does not speak: leave out --model", language, model.Title())
	default:
		stream, err = p.convert(ctx, model, file)
	}
	return stream, []string{model.Name}, err
}

// convert does what a queue's filters would.
func (p *preview) convert(ctx context.Context, model ppd.Model, file document) ([]byte, error) {
	optionText := strings.Join(p.options, " ")
	options, copies := cups.ParseOptions(optionText), 1
	if number, given := options.Get("copies"); given {
		if copies, _ = strconv.Atoi(number); copies < 1 || copies > raster.MaxCopies {
			return nil, failWith(exitUsage, "copies=%s is not a number from 1 to %d", number, raster.MaxCopies)
		}
	}
	var stream bytes.Buffer
	job := convert.Job{
		Request: cups.ParsePPD(string(model.PPD())).Request(options, copies), Input: file, Type: documentType(file.head),
		Output: &stream, Log: cups.NewLog(warningWriter{p.warnings}),
	}
	if _, raw := options.Get("raw"); raw {
		job.Type = rawType
	}
	var err error
	if result, isForeign := convertedTo[job.Type]; isForeign {
		err = cupsJob{model: model, mimeType: job.Type, result: result, copies: copies, options: optionText}.run(ctx, file, func(converted io.Reader) error {
			job.Input, job.Piped = converted, true
			return convert.Run(ctx, job)
		})
	} else {
		err = convert.Run(ctx, job)
	}
	return stream.Bytes(), err
}

// warningWriter passes on the filter's warnings, and drops its other lines.
type warningWriter struct{ out io.Writer }

func (w warningWriter) Write(line []byte) (int, error) {
	if text, found := bytes.CutPrefix(line, []byte("WARNING:")); found {
		say(w.out, "pinfeed: warning: %s", bytes.TrimSpace(text))
	}
	return len(line), nil
}

func (p *preview) draw(model string, stream []byte) error {
	notes := map[string]bool{}
	flaws := printStream(model, stream, p.add, func(note string) {
		if strings.HasSuffix(note, ipdssim.Undrawn) && !notes[note] {
			notes[note] = true
			say(p.warnings, "pinfeed: warning: %s", note)
		}
	})
	switch {
	case p.err != nil:
		return p.err
	case len(flaws) == 1:
		return fmt.Errorf("a real %s might reject this: %s", model, flaws[0])
	case len(flaws) > 1:
		return fmt.Errorf("a real %s might reject this: %s (and %d more)", model, flaws[0], len(flaws)-1)
	case p.count == 0:
		say(p.warnings, "pinfeed: warning: nothing would be printed")
	}
	return nil
}

// likeliest picks the model that finds the least fault with a stream.
func likeliest(models []string, stream []byte) string {
	resolution := ipdssim.ImageResolution(bytes.NewReader(stream))
	if able := slices.DeleteFunc(slices.Clone(models), func(name string) bool { return !hasResolution(name, resolution) }); len(able) > 0 {
		models = able
	}
	if len(models) == 1 {
		return models[0]
	}
	best, fewest := "", -1
	for _, name := range models {
		flaws := len(printStream(name, stream, func(paper.Sheet) {}, nil))
		if fewest < 0 || flaws < fewest {
			best, fewest = name, flaws
		}
		if flaws == 0 {
			break
		}
	}
	return best
}

func hasResolution(name string, perInch int) bool {
	model, _ := ppd.Lookup(name)
	return slices.Contains(model.Resolutions, ppd.Resolution{X: perInch, Y: perInch})
}

// printStream prints on a simulated printer, and returns all that it objects to.
func printStream(model string, stream []byte, onSheet func(paper.Sheet), log func(string)) []string {
	if profile, isPcOS := pcossim.ProfileFor(model); isPcOS {
		printer := pcossim.New(pcossim.Config{Profile: profile, OnSheet: onSheet})
		defer printer.Close()
		printer.Print(stream)
		printer.TearOff()
		return printer.Violations()
	}
	config := ipdssim.Config{Model: model, AnyPaper: true, OnSheet: onSheet, Forget: true, Log: log}
	if resolution := ipdssim.ImageResolution(bytes.NewReader(stream)); hasResolution(model, resolution) {
		config.Resolution = resolution
	}
	printer := ipdssim.New(config)
	defer printer.Close()
	if err := printer.PrintStream(bytes.NewReader(stream)); err != nil {
		return append([]string{err.Error()}, printer.Violations()...)
	}
	return printer.Violations()
}
