package soak

import "syscall"

// memberAttributes keep Ctrl-C from a member, and wake a paused one when soak dies, so that it finds its input ended.
func memberAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGCONT}
}
