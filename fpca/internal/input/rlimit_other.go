//go:build !linux

package input

func resourceLimits() []limit { return nil }
