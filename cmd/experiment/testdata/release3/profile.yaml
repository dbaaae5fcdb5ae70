# Machine profile, written by experiment calibrate.
latency: 3.51e-07
bandwidth: 2.87e+10
overhead: 3.51e-07
rate: 6.53e+09
scalar_rate: 4.71e+08
node_latency: 1.05e-06
node_bandwidth: 2.87e+10
calibration:
  - operation: pingpong
    ranks: 2
    nodes: 1
    bytes: [8, 1024, 8192, 65536, 524288, 4194304]
    factors: [1, 1.17, 0.619, 0.696, 0.945, 58.9]
sources:
  latency: measured between two local ranks on localhost
  bandwidth: measured between two local ranks on localhost
  overhead: measured between two local ranks on localhost
  rate: measured with alfamove on Intel(R) Xeon(R) Processor @ 2.60GHz
  scalar_rate: measured with alfamove on Intel(R) Xeon(R) Processor @ 2.60GHz
  node_latency: measured between two local ranks on localhost
  node_bandwidth: measured between two local ranks on localhost
  calibration: measured on localhost
