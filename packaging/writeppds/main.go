// Command writeppds saves the PPD of every model in a directory.
package main

import (
	"log"
	"os"
	"path/filepath"

	"pinfeed/ppd"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: writeppds DIRECTORY")
	}
	for _, model := range ppd.Models() {
		if err := os.WriteFile(filepath.Join(os.Args[1], model.Name+".ppd"), model.PPD(), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
