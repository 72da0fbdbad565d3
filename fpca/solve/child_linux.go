package solve

import (
	"os/exec"
	"runtime"
	"syscall"
)

// endWithParent has the kernel kill the command if this process dies. The kernel
// watches the thread that starts it, so that thread is held until done is called.
func endWithParent(cmd *exec.Cmd) (done func()) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
