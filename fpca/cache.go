package fpca

import (
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// openStore returns the result store, or one that keeps nothing.
func openStore(noCache bool) *store.Store {
	if noCache {
		return nil
	}
	return store.Open(func(message string) { widgets.Warnf("%s", message) })
}
