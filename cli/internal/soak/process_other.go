//go:build !unix

package soak

import "syscall"

func memberAttributes() *syscall.SysProcAttr { return nil }

func (*process) pause() bool { return false }

func (*process) resume() {}
