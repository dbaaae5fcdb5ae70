# Machine profile: present-day nodes on gigabit Ethernet with TCP.
latency: 3.0e-5
bandwidth: 1.17e+8
overhead: 5.0e-6
rate: 3.0e+10
scalar_rate: 3.0e+9
sources:
  latency: assumed
  bandwidth: assumed, as 1 Gbit/s less TCP's framing
  overhead: assumed, as a system call and the TCP stack
  rate: assumed, as 60% of the AVX2 peak of a 3 GHz core
  scalar_rate: assumed, as one operation in each cycle at 3 GHz
