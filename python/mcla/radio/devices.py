# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios, through gr-soapy."""
import re
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Tuning:
    frequency: float | None
    rate: float
    gain: float | None = None
    antenna: str | None = None


def is_device(name: str) -> bool:
    """A device string names its driver, so SoapySDR never has to search for radios."""
    return re.search(r"(^|,)\s*driver\s*=", name) is not None


def open_device(name: str, tuning: Tuning, transmit: bool) -> Any:
    from gnuradio import soapy
    if not re.search(r"(^|,)\s*driver\s*=\s*[^,\s]", name):
        raise ValueError(f"{name!r} must name a driver, as in driver=rtlsdr")
    if tuning.frequency is None:
        raise ValueError("a radio needs a frequency; give --frequency in Hz")
    try:
        radio = (soapy.sink if transmit else soapy.source)(name, "fc32", 1, "", "", [""], [""])
        radio.set_sample_rate(0, tuning.rate)
        radio.set_frequency(0, tuning.frequency)
        if tuning.antenna:
            radio.set_antenna(0, tuning.antenna)
        if tuning.gain is not None:
            limits = radio.get_gain_range(0)
            if not limits.minimum() <= tuning.gain <= limits.maximum():
                raise ValueError(f"the gain must be between {limits.minimum():g} and "
                                 f"{limits.maximum():g} dB")
            radio.set_gain(0, tuning.gain)
        elif not transmit and radio.has_gain_mode(0):
            radio.set_gain_mode(0, True)
    except (RuntimeError, IndexError) as error:
        raise OSError(f"cannot open the radio {name!r} ({error}); is it plugged in, and its "
                      "SoapySDR module installed?") from None
    except ValueError as error:
        raise ValueError(f"the radio {name!r} refuses a setting: {error}") from None
    return radio
