id: mcla_link_receiver
label: Link Receiver
category: '[MCLA]/Link'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: mcla.ldpc_code('wifi-648-1/2')
- id: modulation
  label: Modulation
  dtype: enum
  default: qpsk
  options: [qpsk, bpsk]
  option_labels: [QPSK, BPSK]
- id: sps
  label: Samples/symbol
  dtype: int
  default: '4'
- id: interleave
  label: Interleave (packets)
  dtype: int
  default: '1'
  hide: part
- id: rule
  label: Rule
  dtype: enum
  default: robust
  options: [robust, blind]
  option_labels: [Robust, Blind]
- id: law
  label: Fading law
  dtype: string
  default: rayleigh
  hide: part
- id: max_offset
  label: Max carrier offset
  dtype: real
  default: '0.02'
  hide: part
- id: max_iterations
  label: Max iterations
  dtype: int
  default: '50'
  hide: part
inputs:
- domain: stream
  dtype: complex
outputs:
- domain: message
  id: pdus
  optional: true
asserts:
- ${ sps >= 2 }
- ${ interleave >= 1 }
templates:
  imports: from gnuradio import mcla
  make: |-
    mcla.link_receiver(${code}, '${modulation}', ${sps}, ${interleave},
        '${rule}', ${law}, ${max_offset}, ${max_iterations})
documentation: |-
  Recovers timing, carrier and frames at any gain, decodes, and gives each intact packet as a
  PDU with the metadata "stream", "sequence" and "last". The first four settings must be the
  transmitter's. Code takes the ID of an LDPC Code block.

  The carrier offset is a fraction of the symbol rate. The method status() gives lock, SNR,
  alpha and packet counts.
file_format: 1
