# Machine profile, written by experiment calibrate.
latency: 0
bandwidth: 3.48e+10
overhead: 2.9e-07
rate: 2.25e+10
scalar_rate: 1.34e+09
sources:
    latency: measured between two local ranks on localhost
    bandwidth: measured between two local ranks on localhost
    overhead: measured between two local ranks on localhost
    rate: measured with alfamove on AMD EPYC
    scalar_rate: measured with alfamove on AMD EPYC
