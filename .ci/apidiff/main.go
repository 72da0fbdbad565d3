// Command apidiff records the API of the module's public packages, or compares it with records.
//
//	apidiff record CHECKOUT FILE
//	apidiff check CHECKOUT FILE...
//
// A change that breaks no program is excused by its line in accepted.txt beside FILE.
package main

import (
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 4 || os.Args[1] != "record" && os.Args[1] != "check" {
		log.Fatal("usage: apidiff record|check CHECKOUT FILE...")
	}
	now, err := load(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	do := check
	if os.Args[1] == "record" {
		do = api.write
	}
	for _, path := range os.Args[3:] {
		err = errors.Join(err, do(now, path))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// check returns the changes since the record at path that would break a program.
func check(now api, path string) error {
	released, err := read(path)
	if err != nil {
		return err
	}
	accepted, err := os.ReadFile(filepath.Join(filepath.Dir(path), "accepted.txt"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	found := slices.DeleteFunc(breaks(released, now), func(change string) bool {
		return slices.Contains(strings.Split(string(accepted), "\n"), change)
	})
	if len(found) > 0 {
		return fmt.Errorf("these changes break programs written against %s:\n%s", filepath.Base(filepath.Dir(path)), strings.Join(found, "\n"))
	}
	return nil
}
