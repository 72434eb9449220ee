package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pinfeed/internal/testbed/sample"
)

// inScratch makes a new directory with these files the current one.
func inScratch(t *testing.T, files map[string][]byte) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// runLine runs a command line, and returns its exit status and all its output.
func runLine(t *testing.T, line string) (exitStatus, string) {
	t.Helper()
	var output strings.Builder
	return execute(t.Context(), strings.Fields(line), &output, &output), output.String()
}

func mustRunLine(t *testing.T, line string) string {
	t.Helper()
	status, output := runLine(t, line)
	if status != exitOK {
		t.Fatalf("pinfeed %s: status %d: %s", line, status, output)
	}
	return output
}

func contentOf(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func wordsIn(t *testing.T, picture string) string {
	t.Helper()
	reader := exec.CommandContext(t.Context(), "tesseract", picture, "-", "--psm", "6")
	reader.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1")
	words, err := reader.Output()
	if err != nil {
		t.Fatalf("tesseract: %v", err)
	}
	return string(words)
}

func TestPreviewOfADocumentAndOfItsSavedStreamAgree(t *testing.T) {
	for _, model := range simulatedModels() {
		t.Run(model, func(t *testing.T) {
			inScratch(t, map[string][]byte{"a.pdf": sample.Numbered(2, sample.Inches(2.4, 3))})
			if got := mustRunLine(t, "preview a.pdf --plain -o Cut=Page --stream b.bin --model "+model); got != "a-001.png\na-002.png\n" {
				t.Fatalf("the output is %q", got)
			}
			mustRunLine(t, "preview b.bin --plain --output again")
			if words := wordsIn(t, filepath.Join("again", "b-002.png")); !strings.Contains(words, "Page 2") {
				t.Errorf("the second page reads %q", words)
			}
			mustRunLine(t, "preview b.bin --plain --model "+model)
			if !bytes.Equal(contentOf(t, "a-001.png"), contentOf(t, "b-001.png")) {
				t.Error("the pictures differ")
			}
			if listing := mustRunLine(t, "decode b.bin"); !strings.HasSuffix(listing, "[mark: end]\n") {
				t.Errorf("the listing is\n%s", listing)
			}
		})
	}
}

func TestPreviewDrawsTextAndImagesWithOptions(t *testing.T) {
	inScratch(t, map[string][]byte{"note.txt": []byte("\nPay the bearer\n")})
	for _, model := range []string{"ibm-6400", "ipds-laser", "ithaca-150"} {
		output := mustRunLine(t, "preview note.txt --plain -o copies=2 -o Cut=Page --model "+model)
		if words := wordsIn(t, "note-002.png"); strings.Count(output, "\n") != 2 || !strings.Contains(words, "Pay the bearer") {
			t.Errorf("%s: the output is %q, and the second copy reads %q", model, output, words)
		}
	}
	mustRunLine(t, "preview note-001.png -o orientation-requested=3 --plain --model ipds-laser")
	if words := wordsIn(t, "note-001-001.png"); !strings.Contains(words, "bearer") {
		t.Errorf("the image reads %q", words)
	}
}

func TestBadInputGetsItsCauseAndRemedy(t *testing.T) {
	inScratch(t, map[string][]byte{
		"empty": nil, "note.txt": []byte("hello\n"), "a.pdf": sample.Receipt(), "broken.pdf": []byte("%PDF-1.4 no more"),
		"cut.ipds": []byte("\x00\x09\xD6\xAF\x00\x00"), "stray.ipds": []byte("\x00\x05\xD6\xBF\x00"), "cut.pcos": []byte("\x1BL\x10\x00\xFF"),
	})
	for _, c := range []struct {
		line   string
		status exitStatus
		says   string
	}{
		{"preview missing", exitFailed, "no such file"},
		{"preview empty", exitFailed, "is empty"},
		{"preview note.txt", exitUsage, "--model"},
		{"preview a.pdf --model epson", exitUsage, "choose one of printronix-s828"},
		{"preview a.pdf --model ibm-6400 -o copies=0", exitUsage, "from 1 to"},
		{"preview a.pdf --model ibm-6400 -o InputSlot=Slip", exitFailed, "choose Front"},
		{"preview broken.pdf --model ibm-6400", exitFailed, "the PDF is damaged"},
		{"preview stray.ipds", exitFailed, "not valid in home state"},
		{"preview stray.ipds --model ithaca-150", exitUsage, "does not speak"},
		{"preview cut.pcos", exitFailed, "ends inside a command"},
		{"decode cut.ipds", exitFailed, "Begin Page at byte 0"},
		{"decode cut.pcos", exitFailed, "offset 0"},
		{"decode a.pdf", exitFailed, "--stream"},
		{"simulate epson", exitUsage, "choose one of"},
		{"simulate ibm-6400 --pty", exitUsage, "--pty is for pcos"},
		{"simulate ibm-6400 --listen 127.0.0.1:0 --fault fire", exitUsage, "paper-out"},
		{"simulate ibm-6400 --listen 127.0.0.1:0 --reading chatter", exitUsage, "--help"},
		{"simulate ibm-6400 --listen 127.0.0.1:0 --resolution 300", exitUsage, "144dpi"},
		{"simulate ipds-laser --listen 127.0.0.1:0 --paper A9", exitUsage, "A4"},
		{"simulate ibm-6400 --listen 127.0.0.1:99999", exitFailed, "--listen"},
	} {
		if status, output := runLine(t, c.line); status != c.status || !strings.Contains(output, c.says) {
			t.Errorf("pinfeed %s: status %d and %q, want %d and %q", c.line, status, output, c.status, c.says)
		}
	}
}
