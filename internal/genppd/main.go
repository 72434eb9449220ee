// Command genppd writes MODEL.ppd for every model of the catalogue into a directory.
package main

import (
	"fmt"
	"os"
	"path/filepath"

	"pinfeed/ppd"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: genppd DIRECTORY")
		os.Exit(1)
	}
	if err := writeAll(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "genppd:", err)
		os.Exit(1)
	}
}

func writeAll(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, model := range ppd.Models() {
		if err := os.WriteFile(filepath.Join(dir, model.Name+".ppd"), model.PPD(), 0o644); err != nil {
			return err
		}
	}
	return nil
}
