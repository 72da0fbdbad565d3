// Package store keeps finished work on disk, so that running a cell again is
// instant and an interrupted call keeps what it finished.
//
// An entry is the file KIND/HASH.json, where HASH covers the kind, the
// algorithm's version and the inputs. Its first line is the SHA-256 of the
// rest, which is the result as JSON.
package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"sync"
)

// Store is a folder of results. A nil Store keeps nothing.
// It is safe for concurrent use, by several processes too.
type Store struct {
	dir    string
	dirErr error
	warn   func(string)
	warned sync.Once
}

// Open returns the store in FPCA_CACHE, or else in the user's cache folder.
// If a result cannot be kept, the store calls warn, once.
func Open(warn func(message string)) *Store {
	s := &Store{dir: os.Getenv("FPCA_CACHE"), warn: warn}
	if s.dir == "" {
		s.dir, s.dirErr = os.UserCacheDir()
		s.dir = filepath.Join(s.dir, "fixedpoints")
	}
	return s
}

// Key names a result.
type Key struct {
	Kind    string // The folder, such as "classify".
	Version int    // Raised whenever the same inputs come to give another result.
	Inputs  any    // Everything that the result depends on; it must encode as JSON.
}

// Get returns the stored result, or computes and stores it if it is missing or
// damaged. Errors are not stored. T must survive encoding/json.
func Get[T any](s *Store, key Key, compute func() (T, error)) (T, error) {
	if s == nil {
		return compute()
	}
	var stored T
	name, err := json.Marshal(key)
	if err != nil {
		return stored, fmt.Errorf("naming a %s result: %w", key.Kind, err)
	}
	path := filepath.Join(s.dir, key.Kind, checksum(name)+".json")
	if s.read(path, &stored) {
		return stored, nil
	}
	result, err := compute()
	if err != nil {
		return result, err
	}
	if err := s.write(path, result); err != nil {
		s.warned.Do(func() {
			s.warn(fmt.Sprintf("results are not being kept (%v): set FPCA_CACHE to a folder that you can write to", err))
		})
	}
	return result, nil
}

func (s *Store) read(path string, result any) bool {
	if s.dirErr != nil {
		return false
	}
	entry, err := os.ReadFile(path)
	sum, body, _ := bytes.Cut(entry, []byte("\n"))
	return err == nil && string(sum) == checksum(body) && json.Unmarshal(body, result) == nil
}

func (s *Store) write(path string, result any) error {
	if s.dirErr != nil {
		return s.dirErr
	}
	body, err := json.Marshal(result)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return WriteFile(path, append([]byte(checksum(body)+"\n"), body...))
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }
