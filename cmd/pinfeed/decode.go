package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

// headSize is how much of a file is looked at to tell what it is.
const headSize = 4096

func init() { register(newDecodeCommand) }

func newDecodeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "decode FILE",
		Short: "List a saved IPDS or PcOS stream command by command",
		Long: `List a saved IPDS or PcOS stream command by command, each with its offset.

FILE may be - for standard input. The exit status is 1 if the stream holds bytes
that are no command, or ends inside one.`,
		Example: `  pinfeed preview invoice.pdf --model printronix-s828 --stream invoice.ipds
  pinfeed decode invoice.ipds`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := openDocument(cmd, args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			list := pcossim.List
			switch {
			case documentType(file.head) != untyped:
				return fmt.Errorf("%s is a document, not a printer's stream: make one of it with 'pinfeed preview --model MODEL --stream FILE'", args[0])
			case streamLanguage(file.head) == ppd.IPDS:
				list = ipdssim.List
			}
			if err := list(cmd.OutOrStdout(), file); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return nil
		},
	}
}

// document is an open file, with its first bytes to tell what it holds.
type document struct {
	*bufio.Reader
	io.Closer
	head []byte
}

func openDocument(cmd *cobra.Command, name string) (document, error) {
	source := io.NopCloser(cmd.InOrStdin())
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return document{}, err
		}
		source = file
	}
	reader := bufio.NewReaderSize(source, headSize)
	head, err := reader.Peek(headSize)
	if len(head) > 0 {
		return document{reader, source, bytes.Clone(head)}, nil
	}
	source.Close()
	if errors.Is(err, io.EOF) {
		return document{}, fmt.Errorf("%s is empty: check the program that wrote it", name)
	}
	return document{}, err
}

// streamLanguage tells a printer's stream by its first command. It returns ""
// for anything else, such as text.
func streamLanguage(head []byte) ppd.Language {
	const ipdsCodes = 0xD6
	switch {
	case len(head) >= 5 && head[2] == ipdsCodes && (head[0] == 0 || head[4] == 0): // a short command, or no flags
		return ppd.IPDS
	case len(head) > 0 && head[0] == byte(pcos.ESC):
		return ppd.PcOS
	}
	return ""
}
