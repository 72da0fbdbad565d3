package fpca

import (
	"errors"
	"os"
	"testing"
)

// TestMain gives tests and examples a store of their own, at the default scale.
func TestMain(m *testing.M) {
	dir := Must(os.MkdirTemp("", "fpca-store"))
	defer func() { _ = os.RemoveAll(dir) }()
	if err := errors.Join(os.Setenv("FPCA_CACHE", dir), os.Unsetenv("FPCA_SCALE")); err != nil {
		panic(err)
	}
	m.Run()
}
