package cli

import (
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// checkedWriter remembers the first write that fails, so that no command loses its results in silence.
type checkedWriter struct {
	mu  sync.Mutex
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (n int, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.err != nil {
		return 0, c.err
	}
	if n, c.err = c.w.Write(p); c.err == nil && n < len(p) {
		c.err = io.ErrShortWrite
	}
	return n, c.err
}

func (c *checkedWriter) failure() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.err
}

// reportBrokenPipes makes a write to a closed pipe fail, where it would kill the process, until stop is called.
func reportBrokenPipes() (stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGPIPE)
	return func() { signal.Stop(signals) }
}
