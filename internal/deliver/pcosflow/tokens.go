package pcosflow

import (
	"bytes"
	"errors"
	"io"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/pcos"
)

const longestText = 64 // of one token

// token is a mark or a command. Its slices are valid until the next one is read.
type token struct {
	pcos.Command
	mark    mark.Mark
	isMark  bool
	spelled pcos.Command // what the text means while IPCL is on, if anything
}

// tokens reads a stream a token at a time. It consumes nothing beyond the token,
// so that the input's position is exact, and waits for no byte that it can do without.
type tokens struct {
	input *deliver.Input
	held  []byte
}

// ready reports whether next can return without waiting.
func (t *tokens) ready() bool {
	ahead, _ := t.input.Peek(t.input.Buffered())
	return len(ahead) >= needed(ahead) && pcos.Split(ahead).Op != pcos.OpIncomplete
}

// needed is how many bytes it takes to tell what the stream ahead starts with.
func needed(ahead []byte) int {
	const twoLeads = mark.PcOSLead + mark.PcOSLead
	switch {
	case len(ahead) == 0:
		return 1
	case ahead[0] == '&':
		return longestIPCL
	case len(ahead) < len(twoLeads) && string(ahead) == twoLeads[:len(ahead)]:
		return len(ahead) + 1
	case bytes.HasPrefix(ahead, []byte(twoLeads)):
		return mark.PcOSSize
	}
	return 1
}

// peek returns what has arrived, after waiting for n bytes or the stream's end.
func (t *tokens) peek(n int) (ahead []byte, ended bool, err error) {
	if _, err := t.input.Peek(n); err != nil && !errors.Is(err, io.EOF) {
		return nil, true, err
	}
	ahead, _ = t.input.Peek(t.input.Buffered())
	return ahead, len(ahead) < n, nil
}

func (t *tokens) consume(n int) {
	start := len(t.held)
	t.held = append(t.held, make([]byte, n)...)
	_, _ = io.ReadFull(t.input, t.held[start:]) // the bytes have been peeked at
}

// next returns io.EOF at the end. A stream that stops in mid-command ends in OpIncomplete.
func (t *tokens) next() (token, error) {
	t.held = t.held[:0]
	var ahead []byte
	for ended := false; !ended && len(ahead) < needed(ahead); {
		var err error
		if ahead, ended, err = t.peek(needed(ahead)); err != nil {
			return token{}, err
		}
	}
	if len(ahead) == 0 {
		return token{}, io.EOF
	}
	if m, ok := mark.FromPcOS(ahead); ok {
		t.consume(mark.PcOSSize)
		return token{Command: pcos.Command{Op: pcos.OpFeature, Bytes: t.held, Params: t.held[2:3]}, mark: m, isMark: true}, nil
	}
	if length := len(spelledCommand(ahead).Bytes); length > 0 {
		t.consume(length)
		return token{Command: pcos.Split(t.held), spelled: spelledCommand(t.held)}, nil
	}
	if ahead[0] >= ' ' {
		ahead = leadingText(ahead)
	}
	t.consume(len(pcos.Split(ahead).Bytes))
	return t.complete()
}

// leadingText limits a run of text so that an IPCL command starts a token.
func leadingText(ahead []byte) []byte {
	ahead = ahead[:min(len(ahead), longestText)]
	if i := bytes.IndexByte(ahead[1:], '&'); i >= 0 {
		return ahead[:1+i]
	}
	return ahead
}

// complete reads on while the command in hand lacks its end.
func (t *tokens) complete() (token, error) {
	for {
		command := pcos.Split(t.held)
		if command.Op != pcos.OpIncomplete {
			command.Bytes = t.held // all of a list that turned out to have no end
			return token{Command: command}, nil
		}
		ahead, ended, err := t.peek(1)
		if ended {
			return token{Command: command}, err
		}
		whole := pcos.Split(append(t.held, ahead...))
		t.consume(max(1, len(whole.Bytes)-len(t.held)))
	}
}
