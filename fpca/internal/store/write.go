package store

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// WriteFile replaces the file at path with data, all at once: after a crash or
// a full disk the path holds the old content or the new, never a part. A crash
// can leave behind a hidden file whose name ends in ".tmp".
func WriteFile(path string, data []byte) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream is WriteFile for content that is too large to hold.
func Stream(path string, write func(io.Writer) error) error {
	temp := filepath.Join(filepath.Dir(path), "."+rand.Text()+".tmp")
	// Unlike os.CreateTemp, this honours the umask, as shared folders need.
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return failure(path, err)
	}
	err = write(file)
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
	switch err.(type) { //nolint:errorlint // Any other error is the writer's own.
	case *os.PathError, *os.LinkError:
		return &os.PathError{Op: "write", Path: path, Err: errors.Unwrap(err)}
	}
	return err
}
