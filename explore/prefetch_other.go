//go:build !amd64

package explore

func (location) prefetch([]successor) {}
