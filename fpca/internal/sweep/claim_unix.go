//go:build linux || darwin

package sweep

import (
	"errors"
	"os"
	"syscall"
)

// claim locks a file, so that two runs share the units out, and reports false
// if another run holds it. The kernel frees the lock of a process that dies.
//
// Claims only save work. Where locks fail, as on some shared file systems,
// every claim succeeds and two runs may store the same result.
func claim(path string) (release func(), ok bool) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return func() {}, true
	}
	err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		_ = file.Close()
		return nil, false
	}
	stop := showLife(file)
	return func() {
		stop()
		_ = os.Remove(path)
		_ = file.Close()
	}, true
}
