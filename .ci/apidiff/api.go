package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// An api holds a module's public packages, by import path.
type api map[string]*types.Package

func load(checkout string) (api, error) {
	loaded, err := packages.Load(&packages.Config{Dir: checkout, Mode: packages.NeedName | packages.NeedTypes}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the module does not compile")
	}
	a := make(api)
	for _, p := range loaded {
		if p.Name != "main" && !strings.Contains(p.PkgPath+"/", "/internal/") {
			a[p.PkgPath] = p.Types
		}
	}
	return a, nil
}

// write stores each package's export data in a zip archive, without positions.
func (a api) write(path string) error {
	var buf bytes.Buffer
	archive := zip.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(a)) {
		entry, err := archive.Create(url.PathEscape(name))
		if err != nil {
			return err
		}
		if err := gcexportdata.Write(entry, token.NewFileSet(), a[name]); err != nil {
			return err
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return os.WriteFile(path, buf.Bytes(), 0o666)
}

func read(path string) (api, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	a := make(api)
	for _, entry := range archive.File {
		data, err := fs.ReadFile(archive, entry.Name)
		if err != nil {
			return nil, err
		}
		name, err := url.PathUnescape(entry.Name)
		if err != nil {
			return nil, err
		}
		if a[name], err = gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{}, name); err != nil {
			return nil, fmt.Errorf("%s in %s: %w", name, path, err)
		}
	}
	if len(a) == 0 {
		return nil, fmt.Errorf("%s records no package", path)
	}
	return a, nil
}
