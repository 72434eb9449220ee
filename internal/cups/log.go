package cups

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/sirupsen/logrus"
)

// cupsd splits longer lines and reads the tail as a message of its own.
const maxLineSize = 2000

// prefixField carries the prefix of a line that is an order to cupsd.
const prefixField = "cups"

// Log writes the lines that cupsd reads from standard error. Debug, Info, Warn
// and Error map to the prefixes of the same name.
type Log struct {
	*logrus.Logger
}

// NewLog returns a Log that writes to out, one write a line.
func NewLog(out io.Writer) Log {
	logger := logrus.New()
	logger.SetOutput(out)
	logger.SetFormatter(formatter{})
	logger.SetLevel(logrus.DebugLevel)
	return Log{logger}
}

// SetReason adds a keyword to printer-state-reasons.
func (l Log) SetReason(reason string) { l.order("STATE", "+"+reason) }

// ClearReasons takes keywords out of printer-state-reasons.
func (l Log) ClearReasons(reasons ...string) {
	if len(reasons) > 0 {
		l.order("STATE", "-"+strings.Join(reasons, ","))
	}
}

// PagesPrinted raises the job's page count to total.
func (l Log) PagesPrinted(total int) { l.order("PAGE", fmt.Sprint("total ", total)) }

// PageSent adds a page to the job's count, for a filter whose backend counts none.
func (l Log) PageSent(number int) { l.order("PAGE", fmt.Sprint(number, " 1")) }

// SetAttribute sets a printer attribute, given as name=value and already quoted.
func (l Log) SetAttribute(assignment string) { l.order("ATTR", assignment) }

// PauseQueue stops the queue, and leaves the job pending.
func (l Log) PauseQueue() { l.order("STATE", "paused") }

// SetDefault changes an option's default in the queue's PPD. Some cupsd
// versions take only one from a line.
func (l Log) SetDefault(option, choice string) { l.order("PPD", "Default"+option+"="+choice) }

func (l Log) order(prefix, text string) { l.WithField(prefixField, prefix).Info(text) }

type formatter struct{}

func (formatter) Format(entry *logrus.Entry) ([]byte, error) {
	text := Printable(entry.Message)
	prefix, isOrder := entry.Data[prefixField].(string)
	if !isOrder {
		prefix = levelPrefix(entry.Level)
		if prefix != "DEBUG" {
			text = sentence(text)
		}
	}
	line := prefix + ": " + text
	if len(line) > maxLineSize {
		line = strings.ToValidUTF8(line[:maxLineSize], "")
	}
	return []byte(line + "\n"), nil
}

func levelPrefix(level logrus.Level) string {
	switch level {
	case logrus.TraceLevel, logrus.DebugLevel:
		return "DEBUG"
	case logrus.InfoLevel:
		return "INFO"
	case logrus.WarnLevel:
		return "WARNING"
	default:
		return "ERROR"
	}
}

// sentence gives Go's lower-case error text the capital that users expect,
// unless it opens with something like an option=value or a path.
func sentence(text string) string {
	word, _, _ := strings.Cut(text, " ")
	if word == "" || strings.TrimFunc(word, func(r rune) bool { return r >= 'a' && r <= 'z' }) != "" {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// Printable replaces control characters and broken UTF-8, so that quoted text
// can neither start a message of its own nor steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}
