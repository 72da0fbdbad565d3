// Reference prints the site's API reference as HTML, from the doc comments and
// examples of the packages in the folders that its arguments name.
package main

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
)

func main() {
	log.SetFlags(0)
	files := token.NewFileSet()
	var packages []*doc.Package
	for _, root := range os.Args[1:] {
		err := filepath.WalkDir(root, func(dir string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.IsDir() {
				return err
			}
			if slices.Contains([]string{"internal", "cmd", "testdata"}, entry.Name()) {
				return fs.SkipDir
			}
			p, err := read(files, dir)
			if p != nil {
				packages = append(packages, p)
			}
			return err
		})
		if err != nil {
			log.Fatal(err)
		}
	}
	fmt.Print(render(files, packages))
}

// read returns the documentation of the package in dir, or nil if there is none.
func read(files *token.FileSet, dir string) (*doc.Package, error) {
	found, err := build.ImportDir(dir, 0)
	if len(found.GoFiles) == 0 {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var parsed []*ast.File
	for _, name := range slices.Concat(found.GoFiles, found.TestGoFiles, found.XTestGoFiles) {
		file, err := parser.ParseFile(files, filepath.Join(dir, name), nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		parsed = append(parsed, file)
	}
	return doc.NewFromFiles(files, parsed, filepath.ToSlash(dir))
}
