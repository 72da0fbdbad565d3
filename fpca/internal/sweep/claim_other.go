//go:build !linux && !darwin

package sweep

// claim always succeeds here, so two runs may store the same result.
func claim(string) (release func(), ok bool) { return func() {}, true }
