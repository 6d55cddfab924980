# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmitter and the receiver, as hierarchical blocks."""
import math
import numbers
from typing import NamedTuple

from gnuradio import gr

from .. import _mcla

ROLL_OFF = 0.35
FILTER_SYMBOLS = 12
AMPLITUDE = 0.5  # rms, which keeps the peaks below 1


class LinkStatus(NamedTuple):
    locked: bool
    frames: int
    snr_db: float | None  # Es/N0 over recent frames
    carrier_offset: float  # as a fraction of the symbol rate
    alpha: float
    packets: int
    damaged: int


def pulse(sps: int, gain: float) -> list[float]:
    from gnuradio.filter import firdes
    if not isinstance(sps, numbers.Integral) or not 2 <= sps <= 64:
        raise ValueError(f"sps must be an integer from 2 to 64, not {sps!r}")
    return list(firdes.root_raised_cosine(gain, sps, 1, ROLL_OFF, FILTER_SYMBOLS * sps + 1))


class link_transmitter(gr.hier_block2):
    """From bytes to root-raised-cosine BPSK or QPSK, at `sps` samples a symbol.

    The input is a stream of bytes. With `pdus` it is the message port 'pdus' instead, and each PDU
    becomes one packet; the attribute `payload_size` gives the most bytes. Bits are interleaved over
    at least `interleave` packets. `silence` symbols go before and after each burst. Every packet
    carries the 32-bit number `stream`, by which receivers tell transmissions apart.
    """

    def __init__(self, code: _mcla.ldpc_code, modulation: str = "qpsk", sps: int = 4,
                 interleave: int = 1, pdus: bool = False, silence: int = 64, stream: int = 0) -> None:
        from gnuradio.filter import interp_fir_filter_ccf
        frame = _mcla._link_format(code, modulation, interleave)
        shaper = interp_fir_filter_ccf(sps, pulse(sps, AMPLITUDE * sps))
        framer = _mcla._link_framer(frame, pdus, silence, stream)
        inputs = 0 if pdus else 1
        super().__init__("link_transmitter", gr.io_signature(inputs, inputs, gr.sizeof_char),
                         gr.io_signature(1, 1, gr.sizeof_gr_complex))
        self.payload_size = frame.payload_size
        if pdus:
            self.message_port_register_hier_in("pdus")
            self.msg_connect(self, "pdus", framer, "pdus")
        else:
            self.connect(self, framer)
        self.connect(framer, shaper, self)


class link_receiver(gr.hier_block2):
    """From samples at any gain to the intact packets, as PDUs on the message port 'pdus'.

    The first four settings must be the transmitter's. `rule` is 'robust' or 'blind', for the law
    `fading`. `max_offset` is the largest carrier offset, as a fraction of the symbol rate. With
    `keep`, packets also wait for take().
    """

    def __init__(self, code: _mcla.ldpc_code, modulation: str = "qpsk", sps: int = 4,
                 interleave: int = 1, rule: str = "robust", fading: str = "rayleigh",
                 max_offset: float = 0.02, max_iterations: int = 50, keep: bool = False) -> None:
        from gnuradio.filter import fir_filter_ccf
        if rule not in ("robust", "blind"):
            raise ValueError(f"the receiver's rule must be robust or blind, not {rule!r}")
        frame = _mcla._link_format(code, modulation, interleave)
        matched = fir_filter_ccf(1, pulse(sps, 1))
        synchroniser = _mcla._link_synchroniser(frame, sps, max_offset)
        decoder = _mcla.ldpc_decoder_fb(code, max_iterations)
        law = _mcla.fading(fading)
        llr = _mcla.linear_llr_ff(_mcla.alpha_rule.blind(law) if rule == "blind"
                                  else _mcla.alpha_rule.robust(code, law, normalize=True))
        super().__init__("link_receiver", gr.io_signature(1, 1, gr.sizeof_gr_complex),
                         gr.io_signature(0, 0, 0))
        self.payload_size = frame.payload_size
        self._synchroniser = synchroniser
        self._llr = llr
        self._deframer = _mcla._link_deframer(frame, keep)
        self.message_port_register_hier_out("pdus")
        self.connect(self, matched, synchroniser, llr, decoder, self._deframer)
        self.msg_connect(self._deframer, "pdus", self, "pdus")

    def status(self) -> LinkStatus:
        """Lock, frames, Es/N0, carrier offset, alpha, and the intact and damaged packets."""
        locked, frames, snr, offset = self._synchroniser.status()
        return LinkStatus(locked, frames, 10 * math.log10(snr) if frames else None, offset,
                          self._llr.alpha(), self._deframer.good(), self._deframer.damaged())

    def take(self) -> list[tuple[int, int, bool, bytes]]:
        """The stream, sequence number, end mark and payload of each packet kept since the last call."""
        return self._deframer.take()
