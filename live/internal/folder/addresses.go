package folder

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// defaultPort is that of a host given without one. A host that is given again gets the next.
const defaultPort = 7400

// Addresses returns the addresses of n servers: on the hosts, or else on free ports of loopback.
func Addresses(hosts []string, n int) ([]string, error) {
	if len(hosts) == 0 {
		return onLoopback(n)
	}
	if len(hosts) != n {
		return nil, fmt.Errorf("the cluster has %d servers, so it needs %d hosts, not %d", n, n, len(hosts))
	}
	var addresses []string
	seen := map[string]int{}
	for _, host := range hosts {
		host = strings.TrimSpace(host)
		bare := strings.TrimSuffix(strings.TrimPrefix(host, "["), "]")
		if _, err := netip.ParseAddr(bare); err == nil || !strings.Contains(host, ":") {
			host = net.JoinHostPort(bare, strconv.Itoa(defaultPort+seen[bare]))
			seen[bare]++
		}
		addresses = append(addresses, host)
	}
	return addresses, checkAddresses(addresses)
}

func checkAddresses(addresses []string) error {
	for i, address := range addresses {
		host, port, err := net.SplitHostPort(address)
		number, portErr := strconv.ParseUint(port, 10, 16)
		if err != nil || portErr != nil || number == 0 || host == "" || strings.ContainsAny(host, "/ \t") {
			return fmt.Errorf("the address of s%d is %q, but should be HOST:PORT with a port from 1 to 65535", i+1, address)
		}
		if at := slices.Index(addresses, address); at < i {
			return fmt.Errorf("s%d and s%d have the same address, %s", at+1, i+1, address)
		}
	}
	return nil
}

// onLoopback stays below the ports that systems give to outgoing connections, which could take that of a stopped server.
func onLoopback(n int) (addresses []string, err error) {
	const first, count = 15000, 17000
	for range 100 * n {
		listener, listenErr := net.Listen("tcp", fmt.Sprint("127.0.0.1:", first+rand.IntN(count)))
		if err = listenErr; err != nil {
			continue
		}
		defer listener.Close()
		if addresses = append(addresses, listener.Addr().String()); len(addresses) == n {
			return addresses, nil
		}
	}
	return nil, errors.Join(errors.New("found too few free ports on loopback"), err)
}
