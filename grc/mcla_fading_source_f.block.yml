id: mcla_fading_source_f
label: Fading Source
category: '[MCLA]/Channel'
flags: [python]
parameters:
- id: law
  label: Fading law
  dtype: string
  default: rayleigh
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: hold
  label: Hold (symbols)
  dtype: int
  default: '1'
  hide: part
outputs:
- domain: stream
  dtype: float
asserts:
- ${ hold >= 1 }
- ${ seed >= 0 }
templates:
  imports: from gnuradio import mcla
  make: mcla.fading_source_f(mcla.fading(${law}), ${seed}, ${hold})
  callbacks:
  - set_fading(mcla.fading(${law}))
documentation: |-
  Gains r with E[r^2] = 1. Each lasts Hold items, and is independent of the others.

  The fading law is rayleigh, rician:K (linear K), nakagami:M, none or gains:FILE.
file_format: 1
