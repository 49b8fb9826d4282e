//go:build !unix

package child

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

func killAll(process *os.Process) {
	_ = process.Kill() // fails only if it has ended
}
