package doctor

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"net"
	"os"
	"strconv"
	"strings"
)

// reversePath finds whether the kernel would drop, without a word, what a peer
// sends from an IPv4 link-local address, as ProSe devices do by default.
func reversePath(ifi *net.Interface, ipv6 bool) Finding {
	const check, off, loose = "rp_filter", 0, 2
	if ipv6 || ifi.Flags&net.FlagLoopback != 0 {
		return good(check, "it does not apply here")
	}
	all, errAll := rpFilter("all")
	own, errOwn := rpFilter(ifi.Name)
	routes, errRoutes := os.ReadFile("/proc/net/route")
	if err := errors.Join(errAll, errOwn, errRoutes); err != nil {
		return bad(check, "it cannot be read: "+err.Error(), "mount /proc")
	}
	switch mode, via := max(all, own), routeTo(string(routes), [4]byte{169, 254, 1, 1}); {
	case mode == off:
		return good(check, "it is off")
	case via == ifi.Name || via != "" && mode == loose:
		return good(check, fmt.Sprintf("it is %d, and a route lets link-local sources in", mode))
	default:
		// sysctl writes the dots of a VLAN's name as slashes.
		return bad(check, fmt.Sprintf("it is %d, so packets from link-local sources (169.254.0.0/16) are dropped", mode),
			"sysctl -w net.ipv4.conf.all.rp_filter=0 net.ipv4.conf."+strings.ReplaceAll(ifi.Name, ".", "/")+".rp_filter=0")
	}
}

func rpFilter(name string) (int, error) {
	value, err := os.ReadFile("/proc/sys/net/ipv4/conf/" + name + "/rp_filter")
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(strings.TrimSpace(string(value)))
}

// routeTo returns the interface of the main table's best route, if there is one.
func routeTo(table string, addr [4]byte) (via string) {
	longest, least := -1, uint32(0)
	for line := range strings.Lines(table) {
		var name string
		var dst, mask, metric, other uint32
		_, err := fmt.Sscanf(line, "%s %x %x %x %d %d %d %x", &name, &dst, &other, &other, &other, &other, &metric, &mask)
		if err != nil || binary.NativeEndian.Uint32(addr[:])&mask != dst {
			continue
		}
		if length := bits.OnesCount32(mask); length > longest || length == longest && metric < least {
			via, longest, least = name, length, metric
		}
	}
	return strings.TrimPrefix(via, "*") // a route that refuses has no interface
}
