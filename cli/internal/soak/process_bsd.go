//go:build unix && !linux

package soak

import "syscall"

// memberAttributes keep Ctrl-C from a member. If soak dies, the system hangs up on an orphaned group that is paused.
func memberAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
