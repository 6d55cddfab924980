id: mcla_exact_llr_ff
label: Exact LLR
category: '[MCLA]/LLR'
flags: [python]
parameters:
- id: law
  label: Fading law
  dtype: string
  default: rayleigh
- id: sigma
  label: Sigma
  dtype: real
  default: '0.6'
inputs:
- domain: stream
  dtype: float
outputs:
- domain: stream
  dtype: float
asserts:
- ${ sigma > 0 }
templates:
  imports: from gnuradio import mcla
  make: mcla.exact_llr_ff(mcla.fading(${law}), ${sigma})
  callbacks:
  - set_fading(mcla.fading(${law}))
  - set_sigma(${sigma})
documentation: |-
  The true LLR of real BPSK when the gains are unknown, to compare linear LLRs with.

  The fading law is rayleigh, rician:K (linear K), nakagami:M, none or gains:FILE.
file_format: 1
