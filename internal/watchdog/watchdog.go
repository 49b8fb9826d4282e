// Package watchdog gives up on work that outlasts its budget. Go cannot stop a
// goroutine, so a specification that loops for ever can only be left behind.
package watchdog

import "time"

// grace is how long work has to end by itself, and so to say how far it came.
const grace = 1200 * time.Millisecond

// Stuck is added to the reason of a result whose work was left behind.
const Stuck = " (the work in hand did not stop, so a handler may loop for ever)"

// Await returns what work does, unless that is still running a moment after
// expired is closed. A panic in work goes on in the caller.
func Await[T any](expired <-chan struct{}, work func() (T, error)) (result T, finished bool, err error) {
	ended := make(chan func(), 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				ended <- func() { panic(cause) }
			}
		}()
		value, failure := work()
		ended <- func() { result, finished, err = value, true, failure }
	}()
	select {
	case deliver := <-ended:
		deliver()
	case <-expired:
		select {
		case deliver := <-ended:
			deliver()
		case <-time.After(grace):
		}
	}
	return result, finished, err
}
