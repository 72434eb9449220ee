package ipdsflow

import "pinfeed/internal/deliver"

// mechanism is how a printer moves paper.
type mechanism int

const (
	impact          mechanism = iota // a page is out as soon as it is printed
	cutSheetLaser                    // it reaches the stacker seconds later
	continuousLaser                  // only later pages, or Stack Received Pages, push it there
)

const (
	minBacklog       = 4  // pages waiting to print; an impact printer's whole window
	laserWindow      = 24 // more than the paper path of an office laser holds, two-sided
	longestPaperPath = 256
	smallStorage     = 128 << 10
)

// window decides how far the host may get ahead of the printer.
type window struct {
	chosen  int   // by the queue; 0 suits it to the printer
	inPath  int   // pages committed and not yet stacked, at the last reply
	storage int64 // in bytes, if it is small or the printer has run out of it

	// announcesMedia is set once the printer has dropped pages over a change of size or tray.
	announcesMedia bool
	setbacks       deliver.Attempts
	singleUpTo     deliver.PageNumber // these pages go one sheet at a time
}

// size keeps a laser's path full and little more, so that a power cut leaves few pages in doubt.
func (w *window) size(m mechanism) int {
	filled := w.inPath + max(minBacklog, w.inPath+2)
	switch {
	case w.chosen > 0:
		return w.chosen
	case m == impact:
		return minBacklog
	case w.inPath == 0: // Some lasers never show their path.
		return laserWindow
	case m == cutSheetLaser:
		return min(filled, laserWindow)
	}
	return min(filled, longestPaperPath)
}

// admits reports whether next may follow the pages sent and not yet confirmed.
func (w *window) admits(next *page, sent []*page, m mechanism) bool {
	if len(sent) == 0 || next.side == back && next.refusal == nil {
		return true
	}
	pages, bytes := len(sent)+1, next.body.Size()
	if next.side == front {
		pages++
	}
	for _, p := range sent {
		bytes += p.body.Size()
	}
	return !w.needsEmptyPrinter(next, sent, m) && pages <= w.size(m) && (w.storage == 0 || bytes <= w.storage)
}

func (w *window) needsEmptyPrinter(next *page, sent []*page, m mechanism) bool {
	// A back whose front was refused has gone on a front, and must take its sheet along.
	strayBack := len(sent) == 1 && sent[0].side == back
	return next.alone || next.refusal != nil || strayBack || next.Number <= w.singleUpTo ||
		next.changesMedia() && (m != cutSheetLaser || w.announcesMedia)
}

// setback notes that the pages after confirmed, up to sent, failed together. If they do so
// twice they go singly, which finds the page at fault and spares the others.
func (w *window) setback(confirmed, sent deliver.PageNumber) {
	if w.setbacks.Limit = 2; w.setbacks.Fail(confirmed) {
		w.singleUpTo = max(w.singleUpTo, sent)
	}
}
