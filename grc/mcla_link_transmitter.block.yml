id: mcla_link_transmitter
label: Link Transmitter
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
- id: pdus
  label: Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Byte stream, PDUs]
- id: silence
  label: Silence (symbols)
  dtype: int
  default: '64'
  hide: part
- id: stream
  label: Stream number
  dtype: int
  default: '0'
  hide: part
inputs:
- domain: stream
  dtype: byte
  hide: ${ pdus == 'True' }
- domain: message
  id: pdus
  optional: true
  hide: ${ pdus != 'True' }
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ sps >= 2 }
- ${ interleave >= 1 }
templates:
  imports: from gnuradio import mcla
  make: |-
    mcla.link_transmitter(${code}, '${modulation}', ${sps}, ${interleave}, ${pdus}, ${silence}, ${stream})
documentation: |-
  Sends bytes as LDPC-coded packets with a CRC, in root-raised-cosine BPSK or QPSK. Code takes
  the ID of an LDPC Code block.

  A byte stream is cut into full packets. Each PDU becomes one packet, of at most k/8 - 16
  bytes. Silence goes before and after each burst; a radio needs enough to empty its buffers.
  Every packet carries the stream number, by which receivers tell transmissions apart.
file_format: 1
