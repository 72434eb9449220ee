package main

import (
	"bytes"
	"testing"

	"pinfeed/internal/mark"
)

func TestPreviewTranslatesWhatProgramsWriteAsAQueueDoes(t *testing.T) {
	const native = "\x1ba\x01Tea\r\n\x1bJ\xd8\x1bv"
	inScratch(t, map[string][]byte{
		"ledger.prn":  []byte("\x1bx0\x1bETotal\x1bF\r\n\f"),
		"receipt.bin": []byte("\x1b@\x1bE\x01TOTAL\n\x1dV\x00"),
		"payroll.dat": []byte("\xf1\xc1\x40\xc2\x25\x60\xc3\x25"),
		"native.bin":  []byte(native),
	})
	for arguments, want := range map[string]string{
		"ledger.prn --model ibm-6400":                         "ledger-001.png\n",
		"ledger.prn --model ithaca-150":                       "ledger-001.png\n",
		"receipt.bin --model ithaca-90plus --stream sent.bin": "receipt-001.png\n",
		"payroll.dat --model ibm-6400 -o CarriageControl=ASA": "payroll-001.png\n",
		"native.bin --model ithaca-90plus --stream same.bin":  "native-001.png\n",
	} {
		if got := mustRunLine(t, "preview --plain "+arguments); got != want {
			t.Errorf("%s: the output is %q", arguments, got)
		}
	}
	if !bytes.HasPrefix(contentOf(t, "sent.bin"), mark.Begin.PcOS()) || string(contentOf(t, "same.bin")) != native {
		t.Error("the receipt was not translated, or the printer's own data was")
	}
}
