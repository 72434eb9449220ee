package testbed

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"pinfeed/ppd"
)

// Product is Pinfeed, built from this checkout and installed with its real
// modes in a directory that the lp user can reach.
type Product struct{ dir string }

// Tool is the path of the pinfeed command.
func (p Product) Tool() string { return filepath.Join(p.dir, "pinfeed") }

// Filter is the path of the filter.
func (p Product) Filter() string { return filepath.Join(p.dir, "pinfeed-filter") }

// Backend is the path of the backend for the scheme "ipds" or "pcos".
func (p Product) Backend(scheme string) string { return filepath.Join(p.dir, scheme) }

// PPD is the path of a model's PPD.
func (p Product) PPD(model string) string { return filepath.Join(p.ppdDir(), model+".ppd") }

func (p Product) ppdDir() string { return filepath.Join(p.dir, "ppd") }

var (
	product     Product
	installOnce = sync.OnceValue(install)
)

// Install builds the product, once in a process.
func Install(t T) Product {
	t.Helper()
	must(t, installOnce())
	return product
}

// Checkout is the root of the source tree.
func Checkout() (string, error) {
	out, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return "", fmt.Errorf("finding the checkout with go list: %w", err)
	}
	return strings.TrimSpace(string(out)), nil
}

func install() error {
	checkout, err := Checkout()
	if err != nil {
		return err
	}
	if product.dir, err = publicTempDir("pinfeed-product-"); err != nil {
		return err
	}
	programs := []struct {
		source, target string
		mode           fs.FileMode
	}{
		{"pinfeed", product.Tool(), 0o755},
		{"filter", product.Filter(), 0o755},
		{"backend", product.Backend("ipds"), 0o755},
		{"backend", product.Backend("pcos"), 0o744},
	}
	built := filepath.Join(product.dir, "built")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", built+"/", "./cmd/pinfeed", "./filter", "./backend")
	build.Dir = checkout
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building Pinfeed: %w\n%s", err, out)
	}
	for _, program := range programs {
		if err := copyFile(filepath.Join(built, program.source), program.target, program.mode); err != nil {
			return err
		}
	}
	return writePPDs()
}

func writePPDs() error {
	err := makeDir(product.ppdDir())
	for _, model := range ppd.Models() {
		err = errors.Join(err, writeFile(product.PPD(model.Name), model.PPD(), 0o644))
	}
	return err
}

func uninstall() {
	if product.dir != "" {
		os.RemoveAll(product.dir)
	}
}
