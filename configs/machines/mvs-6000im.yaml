# Machine profile: MVS-6000IM, the cluster of the Newton paper, with one rank on each processor.
latency: 7.0e-6
bandwidth: 2.5e+8
overhead: 1.0e-6
rate: 3.8e+9
scalar_rate: 4.0e+8
sources:
  latency: assumed, as usual for Myrinet 2000
  bandwidth: from the paper, which names Myrinet 2000; its nominal 2 Gbit/s
  overhead: assumed
  rate: assumed, as 60% of the peak of the paper's 1.6 GHz Itanium 2
  scalar_rate: assumed, as one operation in four cycles of that in-order processor
