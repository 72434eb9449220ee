package port

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// directory makes one whose mode does not depend on the umask.
func directory(t *testing.T, mode os.FileMode) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.Chmod(dir, mode))
	return dir
}

func TestOnlyPrinterPortsAreOpened(t *testing.T) {
	dir := directory(t, 0o755)
	file, fifo, link, loop := dir+"/file", dir+"/fifo", dir+"/link", dir+"/loop"
	must(t, os.WriteFile(file, []byte("precious"), 0o600), unix.Mkfifo(fifo, 0o600), os.Symlink(file, link), os.Symlink("loop", loop))
	watch, err := unix.InotifyInit1(unix.IN_NONBLOCK)
	must(t, err)
	defer unix.Close(watch)
	for _, path := range []string{file, fifo} {
		_, err = unix.InotifyAddWatch(watch, path, unix.IN_OPEN)
		must(t, err)
	}

	for _, path := range []string{file, fifo, link, loop, dir, file + "/below", "/", "/dev/null", "/dev/ptmx", "ttyS0"} {
		if _, err := Open(t.Context(), Address{Path: path}); !errors.Is(err, ErrNotPort) || Temporary(err) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: %v", path, err)
		}
	}
	if n, _ := unix.Read(watch, make([]byte, 1024)); n > 0 {
		t.Error("a file was opened")
	}
}

func TestAMissingDeviceIsWaitedFor(t *testing.T) {
	dir := directory(t, 0o755)
	must(t, os.Symlink("gone", dir+"/dangling"))
	for _, path := range []string{dir + "/lp0", dir + "/by-id/usb-printer", dir + "/dangling"} {
		if _, err := Open(t.Context(), Address{Path: path}); !errors.Is(err, ErrAbsent) || !Temporary(err) {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestOurOwnLinksAreFollowed(t *testing.T) {
	_, device := terminal(t)
	dir := directory(t, 0o755)
	must(t, os.Mkdir(dir+"/by-id", 0o755), os.Symlink(filepath.Dir(device), dir+"/pts"),
		os.Symlink("../pts/"+filepath.Base(device), dir+"/by-id/till"))
	if kind := open(t, Address{Path: dir + "/by-id/till"}).Traits().Kind; kind != Serial {
		t.Errorf("opened a %v port", kind)
	}
}

func TestLinksThatOthersCouldPlantAreRefused(t *testing.T) {
	_, device := terminal(t)
	below := directory(t, 0o777) + "/private"
	must(t, os.Mkdir(below, 0o700))
	dirs := []string{directory(t, 0o777), directory(t, 0o777|os.ModeSticky), directory(t, 0o775), below}
	if os.Geteuid() == 0 { // only root can give a file away
		const nobody = 65534
		theirs, theirLinks := directory(t, 0o755), directory(t, 0o755)
		must(t, os.Chown(theirs, nobody, nobody))
		dirs = append(dirs, theirs)
		must(t, os.Symlink(device, theirLinks+"/port"), os.Lchown(theirLinks+"/port", nobody, nobody))
		wantRefusedLink(t, theirLinks+"/port")
	}
	for _, dir := range dirs {
		must(t, os.Symlink(device, dir+"/port"), os.Symlink(filepath.Dir(device), dir+"/pts"))
		wantRefusedLink(t, dir+"/port")
		wantRefusedLink(t, dir+"/pts/"+filepath.Base(device))
	}
}

func wantRefusedLink(t *testing.T, path string) {
	t.Helper()
	if _, err := Open(t.Context(), Address{Path: path}); !errors.Is(err, ErrNotPort) || !strings.Contains(err.Error(), "symbolic link") {
		t.Errorf("%s: %v", path, err)
	}
}

func TestADeviceReachedThroughASharedDirectoryIsPinned(t *testing.T) {
	printer, device := terminal(t)
	shared := directory(t, 0o777)
	detour := shared + strings.Repeat("/..", strings.Count(shared, "/")+4) + device
	send(t, open(t, Address{Path: detour}), "pinned")
	expect(t, printer, "pinned")
}

func TestDenialNamesDeviceUserAndRemedy(t *testing.T) {
	err := deviceError("/dev/ttyS3", unix.EACCES)
	for _, want := range []string{"/dev/ttyS3", "user " + userName(), "dialout"} {
		if !strings.Contains(err.Error(), want) || !errors.Is(err, ErrDenied) || Temporary(err) {
			t.Errorf("%q lacks %q, or counts as temporary", err, want)
		}
	}
}
