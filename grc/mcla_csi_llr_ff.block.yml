id: mcla_csi_llr_ff
label: Known-Gain LLR
category: '[MCLA]/LLR'
flags: [python]
parameters:
- id: sigma
  label: Sigma
  dtype: real
  default: '0.6'
inputs:
- domain: stream
  dtype: float
  label: y
- domain: stream
  dtype: float
  label: gain
outputs:
- domain: stream
  dtype: float
asserts:
- ${ sigma > 0 }
templates:
  imports: from gnuradio import mcla
  make: mcla.csi_llr_ff(${sigma})
  callbacks:
  - set_sigma(${sigma})
documentation: |-
  2 r y / sigma^2: the LLR of real BPSK when the receiver knows each gain r.
file_format: 1
