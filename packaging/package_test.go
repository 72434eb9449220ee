// Package packaging holds what the deb and the rpm are made from, and their tests.
package packaging

import (
	"bytes"
	"debug/elf"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pinfeed/internal/version"
	"pinfeed/ppd"
)

// shell runs a script in dir, with args as $1 and so on.
func shell(t *testing.T, dir, script string, args ...string) string {
	t.Helper()
	command := exec.Command("bash", append([]string{"-euo", "pipefail", "-c", script, "bash"}, args...)...)
	command.Dir = dir
	var stderr bytes.Buffer
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", script, err, out, &stderr)
	}
	return string(out)
}

// buildPackages runs make package in a new copy of the source tree, and returns the copy.
// It swaps xz, which would take most of the time, for gzip; make check-install tries the real thing.
func buildPackages(t *testing.T, umask, arches string) string {
	t.Helper()
	tree := t.TempDir()
	shell(t, "..", `umask "$2"
		export TOOLS=${TOOLS:-$PWD/build/tools} SOURCE_DATE_EPOCH=1797811200
		tar -c --exclude=./{.git,build,dist,demo-output} . | tar -x --touch --no-same-permissions -C "$1"
		sed -i 's/compression: xz/compression: gzip/' "$1/packaging/nfpm.yaml"
		make -C "$1" package ARCHES="$3"`, tree, umask, arches)
	return tree
}

// installedModes maps each file below root to its mode.
func installedModes(t *testing.T, root string) map[string]fs.FileMode {
	t.Helper()
	modes := map[string]fs.FileMode{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			modes[strings.TrimPrefix(path, root)] = info.Mode()
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return modes
}

// publicFiles are the names and modes that queues and scripts depend on.
func publicFiles() map[string]fs.FileMode {
	files := map[string]fs.FileMode{
		"/usr/bin/pinfeed":                        0o755,
		"/usr/lib/cups/filter/pinfeed-filter":     0o755,
		"/usr/lib/cups/backend/ipds":              0o755,
		"/usr/lib/cups/backend/pcos":              0o744,
		"/usr/share/man/man1/pinfeed.1.gz":        0o644,
		"/usr/share/man/man8/pinfeed-filter.8.gz": 0o644,
		"/usr/share/man/man8/pinfeed-ipds.8.gz":   0o644,
		"/usr/share/man/man8/pinfeed-pcos.8.gz":   0o644,
	}
	for _, model := range ppd.Models() {
		files["/usr/share/ppd/pinfeed/"+model.Name+".ppd"] = 0o644
	}
	return files
}

func checkInstallation(t *testing.T, root string) {
	t.Helper()
	modes := installedModes(t, root)
	for path, want := range publicFiles() {
		if modes[path] != want {
			t.Errorf("%s has mode %v, want %v", path, modes[path], want)
		}
	}
}

func checkMachine(t *testing.T, root string, want elf.Machine) {
	t.Helper()
	for path, mode := range publicFiles() {
		if mode&0o100 == 0 {
			continue
		}
		program, err := elf.Open(root + path)
		if err != nil {
			t.Fatal(err)
		}
		dynamic := slices.ContainsFunc(program.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP })
		if program.Machine != want || dynamic {
			t.Errorf("%s is for %v, dynamic %t; want a static program for %v", path, program.Machine, dynamic, want)
		}
		program.Close()
	}
}

// checkUpdater reads the ppd-updater as Debian's cups package does, with and without a waiting job.
func checkUpdater(t *testing.T, root string) {
	t.Helper()
	const script = `jobs=$1; lpstat() { printf %s "$jobs"; }
		. usr/share/cups/ppd-updaters/printer-driver-pinfeed.ppd-updater
		printf '%s\n' 'lsb/usr/pinfeed/ibm-6400.ppd IBM 6400, Pinfeed' 'drv:///sample.drv/epson9.ppd Epson 9-Pin Series' |
			{ grep -E $DRIVER_REGEXP || :; } | perl -p -e "$GENNICKNAME_REGEXP"`
	for jobs, want := range map[string]string{"": "lsb/usr/pinfeed/ibm-6400.ppd IBM 6400, Pinfeed\n", "forms-7 ada 1024\n": ""} {
		if got := shell(t, root, script, jobs); got != want {
			t.Errorf("with the jobs %q the updater picks %q, want %q", jobs, got, want)
		}
	}
}

func TestPackages(t *testing.T) {
	tree := buildPackages(t, "022", "amd64 arm64")
	const name = "dist/printer-driver-pinfeed"

	t.Run("another directory, time and umask give the same bytes", func(t *testing.T) {
		const sums = "sha256sum dist/*amd64.deb dist/*x86_64.rpm"
		first, second := shell(t, tree, sums), shell(t, buildPackages(t, "077", "amd64"), sums)
		if first != second {
			t.Errorf("want the same packages twice, got\n%s\n%s", first, second)
		}
	})

	for _, arch := range []struct {
		deb, rpm string
		machine  elf.Machine
	}{{"amd64", "x86_64", elf.EM_X86_64}, {"arm64", "aarch64", elf.EM_AARCH64}} {
		t.Run("deb for "+arch.deb, func(t *testing.T) {
			deb, root := name+"_"+version.Number+"-1_"+arch.deb+".deb", t.TempDir()
			shell(t, tree, `dpkg-deb --fsys-tarfile "$1" | tar -xp -C "$2"`, deb, root)
			checkInstallation(t, root)
			checkMachine(t, root, arch.machine)
			query := `dpkg-deb --fsys-tarfile "$1" | tar -tv --numeric-owner | awk '{print $2}' | sort -u`
			if owners := shell(t, tree, query, deb); owners != "0/0\n" {
				t.Errorf("owners are %q", owners)
			}
			shell(t, tree, `dpkg-deb --field "$1" Depends | grep -w poppler-utils`, deb)
			checkUpdater(t, root)
			if arch.machine == elf.EM_X86_64 { // The other differs only in its programs.
				shell(t, tree, `lintian --fail-on error,warning "$1"`, deb)
			}
		})
		t.Run("rpm for "+arch.rpm, func(t *testing.T) {
			rpm, root := name+"-"+version.Number+"-1."+arch.rpm+".rpm", t.TempDir()
			shell(t, tree, `rpm2archive -n - < "$1" | tar -xp -C "$2"`, rpm, root)
			checkInstallation(t, root)
			checkMachine(t, root, arch.machine)
			shell(t, tree, `rpm --dbpath "$2" -qp --requires --scripts "$1" > "$2/out"
				grep -x poppler-utils "$2/out" && grep 'pinfeed upgrade' "$2/out"`, rpm, t.TempDir())
			query := `rpm --dbpath "$2" -qp --qf '[%{FILEUSERNAME}/%{FILEGROUPNAME}\n]' "$1" | sort -u`
			if owners := shell(t, tree, query, rpm, t.TempDir()); owners != "root/root\n" {
				t.Errorf("owners are %q", owners)
			}
		})
	}

	t.Run("make install lays down what the deb holds, and make uninstall takes it away", func(t *testing.T) {
		root, debRoot := filepath.Join(t.TempDir(), "a root"), t.TempDir()
		shell(t, tree, `make install DESTDIR="$1"`, root)
		shell(t, tree, `dpkg-deb --fsys-tarfile dist/*_amd64.deb | tar -xp -C "$1" --exclude=lintian --exclude='changelog*'`, debRoot)
		if diff := cmp.Diff(installedModes(t, debRoot), installedModes(t, root)); diff != "" {
			t.Errorf("(-deb +make install):\n%s", diff)
		}
		lost := `find "$1" -type f -printf '/%P %m\n' | sort | comm -13 - <(sort testdata/files-0.1.0.txt)`
		if files := shell(t, ".", lost, root); files != "" {
			t.Errorf("release 0.1.0 also installed:\n%s", files)
		}
		if got := shell(t, root, "usr/bin/pinfeed --version"); !strings.Contains(got, version.Number) {
			t.Errorf("version is %q", got)
		}
		shell(t, tree, `make uninstall DESTDIR="$1"`, root)
		if left := installedModes(t, root); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
		if _, err := os.Stat(root + "/usr/share/ppd/pinfeed"); err == nil {
			t.Error("the PPD directory is left behind")
		}
	})
}
