# Machine profile, written by experiment calibrate.
latency: 3.83e-07
bandwidth: 2.47e+10
overhead: 3.82e-07
rate: 2.21e+10
scalar_rate: 1.25e+09
node_latency: 1.15e-06
node_bandwidth: 2.47e+10
calibration:
  - operation: pingpong
    ranks: 2
    nodes: 1
    bytes: [8, 1024, 8192, 65536, 524288, 4194304]
    factors: [0.997, 1.08, 0.751, 0.923, 0.95, 1.22]
sources:
  latency: measured between two local ranks on localhost
  bandwidth: measured between two local ranks on localhost
  overhead: measured between two local ranks on localhost
  rate: measured with alfamove on AMD EPYC
  scalar_rate: measured with alfamove on AMD EPYC
  node_latency: measured between two local ranks on localhost
  node_bandwidth: measured between two local ranks on localhost
  calibration: measured on localhost
