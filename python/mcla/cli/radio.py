# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands tx and rx."""
import argparse
import sys
from typing import Any

from ..radio.devices import Tuning
from ..radio.link import LinkStatus
from ..radio.recordings import DATATYPES
from ..radio.transfer import DEFAULT_LINK, Reception, receive, transmit
from . import options as opt
from .display import live, print_json

PLACES = ("a SoapySDR device such as driver=hackrf, a SigMF recording x.sigmf-meta, "
          "or a raw IQ file")


def _given(options: opt.Options, *more: str) -> dict[str, Any]:
    return {name: value for name in (*DEFAULT_LINK, *more)
            if (value := getattr(options, name)) is not None}


def _tuning(options: opt.Options) -> Tuning:
    return Tuning(options.frequency, options.rate, options.gain, options.antenna)


def tx(options: opt.Options) -> None:
    """Send a file to a radio, or write its signal as a recording."""
    transmit(options.file, options.to, _given(options), _tuning(options))


def _status_line(status: LinkStatus) -> str:
    snr = "-" if status.snr_db is None else f"{status.snr_db:.1f} dB"
    return (f"frames {status.frames}, SNR {snr}, offset {status.carrier_offset:+.2%}, "
            f"alpha {status.alpha:.2f}, packets {status.packets}, damaged {status.damaged}")


def _losses(reception: Reception) -> list[str]:
    file, size = reception.file, reception.file.payload_size
    if not file.expected:
        return ["no packets received: " + (
            "frames were found, but none decoded; check --code, --modulation and --interleave"
            if reception.status.frames else "no frame was found; check --sps, the frequency and "
            "--max-offset")]
    lines = [f"missing packet{f's {first}-{last}' if last > first else f' {first}'} "
             f"(bytes {first * size}-{(last + 1) * size - 1}, left as zeros)"
             for first, last in file.gaps]
    if not file.saw_last:
        lines.append(f"missing packets from {file.expected} (byte {file.expected * size}) to the end")
    return lines


def rx(options: opt.Options) -> int:
    """Receive a file from a radio or a recording.

    It stops at the file's last packet. If packets are missing it keeps the rest in their places,
    lists the gaps, and exits with status 1. A recording made by `mcla tx` carries its settings.
    """
    with live() as show:
        reception = receive(
            options.source, options.out,
            _given(options, "rule", "fading", "max_offset", "max_iterations"), _tuning(options),
            options.format, options.duration, lambda status: show(
                lambda: f"{'locked' if status.locked else 'searching'}: {_status_line(status)}", None))
    if options.json:
        print_json({**reception.status._asdict(), "complete": reception.complete,
                    "missing": reception.file.gaps, "end_seen": reception.file.saw_last})
    else:
        print(_status_line(reception.status), file=sys.stderr)
    for line in _losses(reception):
        print(f"mcla: {line}", file=sys.stderr)
    return 0 if reception.complete else 1


def _add_shared(parser: argparse.ArgumentParser) -> None:
    link = parser.add_argument_group("link, the same at both ends")
    link.add_argument("--code", help=f"{opt.CODE_HELP}; default {DEFAULT_LINK['code']}")
    link.add_argument("--modulation", choices=("bpsk", "qpsk"), type=str.lower, help="default qpsk")
    link.add_argument("--sps", type=opt.integer, help="samples a symbol; default 4")
    link.add_argument("--interleave", type=opt.integer, metavar="N",
                      help="interleave over at least N packets; default 1")
    radio = parser.add_argument_group("radio")
    radio.add_argument("-f", "--frequency", "--freq", type=opt.positive, metavar="HZ",
                       help="needed for a device")
    radio.add_argument("-r", "--rate", "--sample-rate", type=opt.positive, default=1e6, metavar="HZ",
                       help="the sample rate; default 1e6")
    radio.add_argument("-g", "--gain", type=opt.number, metavar="DB",
                       help="by default the device's own, or automatic when receiving")
    radio.add_argument("--antenna", type=opt.text, help="by default the device's own")


def register(commands: opt.Commands) -> None:
    parser = opt.add_command(commands, "tx", tx, json=False)
    parser.add_argument("file", help="the file to send")
    parser.add_argument("--to", required=True, metavar="TARGET", help=PLACES)
    _add_shared(parser)

    parser = opt.add_command(commands, "rx", rx)
    parser.add_argument("--from", dest="source", required=True, help=PLACES)
    parser.add_argument("-o", "--out", required=True, metavar="FILE", help="the file to write")
    parser.add_argument("--format", choices=list(DATATYPES),
                        help="of a raw file; by default .cu8, .cs8 and .cs16 tell, and else cf32_le")
    parser.add_argument("--duration", type=opt.positive, metavar="SECONDS", help="give up after this")
    parser.add_argument("--rule", choices=("robust", "blind"), help="for alpha; default robust")
    opt.add_fading(parser)
    parser.add_argument("--max-offset", type=opt.number, metavar="X",
                        help="the largest carrier offset, in symbol rates; default 0.02")
    opt.add_iterations(parser, 50)
    _add_shared(parser)
