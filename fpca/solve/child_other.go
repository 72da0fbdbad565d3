//go:build !linux

package solve

import "os/exec"

func endWithParent(*exec.Cmd) (done func()) { return func() {} }
