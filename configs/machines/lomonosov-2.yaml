# Machine profile: Lomonosov-2, the cluster of the AlFaMove paper, with one rank on each node.
latency: 1.5e-6
bandwidth: 7.0e+9
overhead: 0.5e-6
rate: 2.5e+10
scalar_rate: 2.6e+9
connection: 0.44e-3
sources:
  latency: assumed, as usual for InfiniBand FDR
  bandwidth: from the paper, which names InfiniBand FDR; its nominal 56 Gbit/s
  overhead: assumed
  rate: assumed, as 60% of the AVX2 peak of one core of the paper's 2.6 GHz Haswell
  scalar_rate: assumed, as one operation in each cycle at the paper's 2.6 GHz
  connection: >-
    inferred from the authors' 17 run logs of rnd20-1-5 in leonid-sokolinsky/AlFaMove, as the cost for each worker
    in a least-squares fit, 0.44 ± 0.08 ms; the logs do not name their machine
