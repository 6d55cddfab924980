id: mcla_fading_channel
label: Fading Channel
category: '[MCLA]/Channel'
flags: [python]
parameters:
- id: type
  label: Type
  dtype: enum
  default: float
  options: [float, complex]
  option_labels: [Real, Complex]
  hide: part
  option_attributes:
    suffix: [ff, cc]
- id: law
  label: Fading law
  dtype: string
  default: rayleigh
- id: sigma
  label: Sigma
  dtype: real
  default: '0.6'
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: hold
  label: Hold (symbols)
  dtype: int
  default: '1'
  hide: part
inputs:
- domain: stream
  dtype: ${ type }
outputs:
- domain: stream
  dtype: ${ type }
- domain: stream
  dtype: float
  label: gain
  optional: true
asserts:
- ${ sigma >= 0 }
- ${ hold >= 1 }
- ${ seed >= 0 }
templates:
  imports: from gnuradio import mcla
  make: |-
    mcla.fading_channel_${type.suffix}(mcla.fading(${law}), ${sigma}, ${seed}, ${hold})
  callbacks:
  - set_fading(mcla.fading(${law}))
  - set_sigma(${sigma})
documentation: |-
  y = r x + n. The gain r is real with E[r^2] = 1, and lasts Hold symbols. Sigma is the noise
  deviation in each real dimension; for symbols of +-1 or (+-1 +- j), it is
  mcla.sigma_from_ebn0(dB, code.rate).

  The fading law is rayleigh, rician:K (linear K), nakagami:M, none or gains:FILE. The law and
  sigma may change while running.
file_format: 1
