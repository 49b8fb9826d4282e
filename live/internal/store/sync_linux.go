package store

import (
	"os"
	"syscall"
)

// syncData does not wait for the file's time of modification.
func syncData(file *os.File) error {
	return os.NewSyscallError("fdatasync", syscall.Fdatasync(int(file.Fd())))
}
