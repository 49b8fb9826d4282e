//go:build unix

package soak

import "syscall"

func (p *process) pause() bool { return p.cmd.Process.Signal(syscall.SIGSTOP) == nil }

func (p *process) resume() { _ = p.cmd.Process.Signal(syscall.SIGCONT) }
