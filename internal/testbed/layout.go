package testbed

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	stockScheduler = "/usr/sbin/cupsd"
	stockServerBin = "/usr/lib/cups"
	stockDataDir   = "/usr/share/cups"
)

// Options adjust a Server. The zero value behaves like Debian's cupsd, whose
// error policy is retry-job, but logs at debug level.
type Options struct {
	// Config holds more lines for cupsd.conf; they override earlier ones.
	Config []string
	// Env holds NAME=value pairs for filters and backends.
	Env []string
	// StockBackends names those of CUPS's backends to install beside ours, such
	// as "socket". By default there are none, so discovery searches no network.
	StockBackends []string
	// SystemBus is the address of a private D-Bus. By default there is no bus.
	SystemBus string
	// OpenAdmin lets local clients administer the server unauthenticated, as a
	// browser must that has no account's password.
	OpenAdmin bool
	// SavesLate leaves DirtyCleanInterval at cupsd's default of 30 s. Otherwise
	// cupsd saves each change at once, which hides what it forgets when killed.
	SavesLate bool
}

func (d *daemon) path(elements ...string) string {
	return filepath.Join(d.dir, filepath.Join(elements...))
}

// layOut builds the server's directories from CUPS's stock files and ours.
func (d *daemon) layOut(product Product) error {
	// A distribution's security profile ties the installed cupsd to the system's
	// directories, so the private server is a private copy.
	if err := copyFile(stockScheduler, d.path("cupsd"), 0o755); err != nil {
		return fmt.Errorf("CUPS is not installed (make dependencies installs it): %w", err)
	}
	var errs []error
	for _, dir := range []string{"etc", "etc/ssl", "log", "run", "cache", "spool", "spool/tmp", "files", "devices", "bin", "bin/backend", "bin/driver"} {
		errs = append(errs, makeDir(d.path(dir)))
	}
	for _, dir := range []string{"cgi-bin", "daemon", "filter", "notifier"} {
		errs = append(errs, mirrorDir(filepath.Join(stockServerBin, dir), d.path("bin", dir), "pinfeed-filter"))
	}
	for _, name := range d.options.StockBackends {
		errs = append(errs, d.copyStockBackend(name))
	}
	return errors.Join(append(errs,
		os.Symlink(product.Filter(), d.path("bin/filter/pinfeed-filter")),
		os.Symlink(product.Backend("ipds"), d.path("bin/backend/ipds")),
		os.Symlink(product.Backend("pcos"), d.path("bin/backend/pcos")),
		mirrorDir(stockDataDir, d.path("share"), "model"),
		makeDir(d.path("share/model")),
		os.Symlink(product.ppdDir(), d.path("share/model/pinfeed")),
		writeFile(d.path("etc/raw.types"), []byte("application/octet-stream\n"), 0o644),
		writeFile(d.path("etc/raw.convs"), []byte("application/octet-stream application/vnd.cups-raw 0 -\n"), 0o644),
	)...)
}

// copyStockBackend copies rather than links, so that an ordinary user can run
// the backends that are root's alone.
func (d *daemon) copyStockBackend(name string) error {
	source := filepath.Join(stockServerBin, "backend", name)
	info, err := os.Stat(source)
	if err != nil {
		return err
	}
	return copyFile(source, d.path("bin/backend", name), info.Mode().Perm())
}

func (d *daemon) busEnv() []string {
	noBus := "unix:path=" + d.path("run/no-bus")
	return []string{
		"DBUS_SYSTEM_BUS_ADDRESS=" + cmp.Or(d.options.SystemBus, noBus),
		"DBUS_SESSION_BUS_ADDRESS=" + noBus,
	}
}

func (d *daemon) configure() error {
	admins, err := user.LookupGroupId(strconv.Itoa(os.Getgid()))
	if err != nil {
		return err
	}
	files := []string{
		"ServerRoot " + d.path("etc"),
		"ServerKeychain " + d.path("etc/ssl"),
		"ServerBin " + d.path("bin"),
		"DataDir " + d.path("share"),
		"DocumentRoot " + d.path("share/doc-root"),
		"StateDir " + d.path("run"),
		"CacheDir " + d.path("cache"),
		"RequestRoot " + d.path("spool"),
		"TempDir " + d.path("spool/tmp"),
		"AccessLog " + d.path("log/access_log"),
		"ErrorLog " + d.path("log/error_log"),
		"PageLog " + d.path("log/page_log"),
		"Printcap " + d.path("run/printcap"),
		"SystemGroup " + admins.Name,
		"FatalErrors config listen",
		"SetEnv PINFEED_DISCOVERY_ROOT " + d.path("devices"),
	}
	for _, pair := range append(d.busEnv(), d.options.Env...) {
		files = append(files, "SetEnv "+strings.Replace(pair, "=", " ", 1))
	}
	adminRule := "AuthType Default\nRequire user @SYSTEM"
	if d.options.OpenAdmin {
		adminRule = "AuthType None"
	}
	scheduler := fmt.Sprintf(schedulerConfig, d.address, d.socket(), adminRule)
	if !d.options.SavesLate {
		scheduler += "DirtyCleanInterval 0\n"
	}
	scheduler += lines(d.options.Config)
	return errors.Join(
		writeFile(d.path("etc/cups-files.conf"), []byte(lines(files)), 0o644),
		writeFile(d.path("etc/cupsd.conf"), []byte(scheduler), 0o644),
	)
}

func lines(each []string) string { return strings.Join(each, "\n") + "\n" }

const schedulerConfig = `Listen %s
Listen %s
ServerName localhost
Browsing No
WebInterface Yes
DefaultAuthType Basic
DefaultEncryption Never
DefaultPaperSize None
ErrorPolicy retry-job
MaxJobs 0
MaxClients 400
LogLevel debug
MaxLogSize 0
PageLogFormat %%p %%j %%P %%C
<Location />
Order allow,deny
</Location>
<Policy default>
JobPrivateAccess default
JobPrivateValues default
SubscriptionPrivateAccess default
SubscriptionPrivateValues default
<Limit Send-Document Cancel-Job Hold-Job Release-Job Restart-Job Set-Job-Attributes Close-Job Cancel-My-Jobs CUPS-Get-Document>
Order deny,allow
</Limit>
<Limit CUPS-Add-Modify-Printer CUPS-Delete-Printer CUPS-Add-Modify-Class CUPS-Delete-Class CUPS-Set-Default CUPS-Get-Devices Pause-Printer Resume-Printer Cancel-Jobs CUPS-Accept-Jobs CUPS-Reject-Jobs>
%s
Order deny,allow
</Limit>
<Limit Create-Job Print-Job Validate-Job>
Order deny,allow
</Limit>
<Limit All>
Order deny,allow
</Limit>
</Policy>
`
