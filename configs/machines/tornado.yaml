# Machine profile: Tornado SUSU, the cluster of the Russian AlFaMove paper, with one rank on each node.
latency: 1.7e-6
bandwidth: 4.0e+9
overhead: 0.5e-6
rate: 8.0e+9
scalar_rate: 3.3e+9
sources:
  latency: assumed, as usual for InfiniBand QDR
  bandwidth: from the paper, which gives 40 Gbit/s; 8b/10b coding leaves 32 for data
  overhead: assumed
  rate: assumed, as 60% of the SSE peak of one core of the paper's 3.33 GHz Xeon X5680
  scalar_rate: assumed, as one operation in each cycle at the paper's 3.33 GHz
