//go:build unix

package child

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the command a process group, so that what a wrapper script starts ends with it.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func killAll(leader *os.Process) {
	// Both fail only if nothing is left to kill. The leader may have left its group.
	_ = syscall.Kill(-leader.Pid, syscall.SIGKILL)
	_ = leader.Kill()
}
