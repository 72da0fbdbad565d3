package store

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
)

// WriteFile replaces the file at path with data, all at once: after a crash or
// a full disk the path holds the old content or the new, never a part. A crash
// can leave behind a hidden file whose name ends in ".tmp".
func WriteFile(path string, data []byte) error {
	temp := filepath.Join(filepath.Dir(path), "."+rand.Text()+".tmp")
	// Unlike os.CreateTemp, this honours the umask, as shared folders need.
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return failure(path, err)
	}
	_, err = file.Write(data)
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp) // The first failure is the one to report.
		return failure(path, err)
	}
	return nil
}

// failure names the file that was asked for instead of the temporary one.
func failure(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &os.PathError{Op: "write", Path: path, Err: err}
}
