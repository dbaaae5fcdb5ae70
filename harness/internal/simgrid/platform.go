package simgrid

import (
	"errors"
	"fmt"
	"os"
)

// overhead returns the CPU time of each send and each receive. SimGrid charges it within a node too, so it is then
// that of a node's own messages, and the rest of the network's counts as latency.
func (s Simulation) overhead() float64 {
	if s.perNode() == 1 {
		return s.Overhead
	}
	return min(s.Overhead, s.WithDefaults().NodeLatency/4)
}

// Warnings says how the platform falls short of the profile.
func (s Simulation) Warnings() []string {
	if s.Nodes() == 1 || s.overhead() == s.Overhead {
		return nil
	}
	return []string{"SimGrid has one overhead for all messages, so that of messages between nodes counts as latency; " +
		"a rank that sends to many others may be predicted too fast"}
}

// platform returns the cluster in SimGrid's XML. SimGrid's own <cluster> would give each pair of ranks on a node the
// node's whole bandwidth, so the nodes are written out.
func (s Simulation) platform() []byte {
	m := s.WithDefaults()
	// A message between nodes crosses two links, so each has half the latency.
	latency := m.Latency/2 + m.Overhead - s.overhead()
	xml := []byte(`<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1"><zone id="cluster" routing="Cluster">
`)
	var links, routes []byte
	for n := range s.Nodes() {
		xml = fmt.Appendf(xml, `<host id="node%[1]d" speed="%s" core="%d"/>
<link id="card%[1]d" bandwidth="%[4]gBps" latency="%gs" sharing_policy="SPLITDUPLEX"/>
<link id="pair%[1]d" bandwidth="%[6]gBps" latency="%gs" sharing_policy="FATPIPE"/>
<link id="memory%[1]d" bandwidth="%[8]gBps" latency="0s"/>
`, n, speed, s.perNode(), m.Bandwidth, latency,
			m.NodeBandwidth, max(m.NodeLatency-2*s.overhead(), 0), m.MemoryBandwidth)
		links = fmt.Appendf(links, `<host_link id="node%d" up="card%[1]d_UP" down="card%[1]d_DOWN"/>`+"\n", n)
		routes = fmt.Appendf(routes, `<route src="node%d" dst="node%[1]d" symmetrical="NO">`+
			`<link_ctn id="pair%[1]d"/><link_ctn id="memory%[1]d"/></route>`+"\n", n)
	}
	return fmt.Appendf(xml, "%s%s</zone></platform>\n", links, routes)
}

// Prepare writes the platform and the list of hosts, and links to the program's libraries.
func (s Simulation) Prepare() error {
	var hosts []byte
	for rank := range s.Ranks {
		hosts = fmt.Appendf(hosts, "node%d\n", rank/s.perNode())
	}
	return errors.Join(
		os.WriteFile(s.path("platform.xml"), s.platform(), 0o666),
		os.WriteFile(s.path("hosts"), hosts, 0o666),
		s.linkLibraries(),
	)
}
