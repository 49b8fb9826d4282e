package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// servers are child processes.
type servers []*exec.Cmd

func (s *servers) start(b *bench, program string, args ...string) error {
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	err := cmd.Start()
	if err == nil {
		*s = append(*s, cmd)
	}
	return err
}

func (s servers) stop() {
	for _, cmd := range s {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
}

// cpu returns the time that the servers and this process, which has the clients, have used.
func (s servers) cpu() (total time.Duration, err error) {
	const tick, userTime = 10 * time.Millisecond, 11
	pids := []int{os.Getpid()}
	for _, cmd := range s {
		pids = append(pids, cmd.Process.Pid)
	}
	for _, pid := range pids {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		if err != nil {
			return 0, err
		}
		_, afterName, _ := strings.Cut(string(stat), ") ")
		for _, field := range strings.Fields(afterName)[userTime : userTime+2] {
			ticks, _ := strconv.Atoi(field)
			total += time.Duration(ticks) * tick
		}
	}
	return total, nil
}

// megabytes returns a field of a process's status, such as RssAnon.
func megabytes(cmd *exec.Cmd, field string) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	_, value, _ := strings.Cut(string(status), field+":")
	var kilobytes float64
	_, scanErr := fmt.Sscan(value, &kilobytes)
	return kilobytes * 1024 / 1e6, errors.Join(err, scanErr)
}
