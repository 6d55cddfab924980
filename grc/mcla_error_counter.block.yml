id: mcla_error_counter
label: Error Counter
category: '[MCLA]/Coding'
flags: [python]
parameters:
- id: code
  label: Code
  dtype: raw
  default: mcla.ldpc_code('wifi-648-1/2')
- id: average
  label: Average (frames)
  dtype: int
  default: '200'
  hide: part
inputs:
- domain: stream
  dtype: byte
  label: sent
- domain: stream
  dtype: byte
  label: decoded
outputs:
- domain: stream
  dtype: float
  label: ber
  optional: true
- domain: stream
  dtype: float
  label: fer
  optional: true
- domain: stream
  dtype: float
  label: iter
  optional: true
asserts:
- ${ average >= 1 }
templates:
  imports: from gnuradio import mcla
  make: mcla.error_counter(${code}, ${average})
documentation: |-
  Compares sent and decoded bits. The optional outputs give one running average a frame;
  connect them in order. The methods frames(), frame_errors() and bit_errors() give totals.
  Code takes the ID of an LDPC Code block.
file_format: 1
