package ticket

// Log takes a job's messages, each one sentence.
type Log interface {
	Debugf(format string, values ...any)
	Infof(format string, values ...any)
	Warnf(format string, values ...any)
}

// Report is a job's Log.
type Report struct {
	Log
	// Unprintable gathers the characters that readers leave out and renderers replace, for one warning.
	Unprintable RuneSet

	warned map[string]bool
}

// WarnOnce gives the first warning of each format, and drops the rest.
func (r *Report) WarnOnce(format string, values ...any) {
	if r.warned[format] {
		return
	}
	if r.warned == nil {
		r.warned = map[string]bool{}
	}
	r.warned[format] = true
	r.Warnf(format, values...)
}
