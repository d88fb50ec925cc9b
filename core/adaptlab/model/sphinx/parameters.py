"""Sphinx's `feat.params`: the settings of the front end."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from adaptlab.base.errors import Faults, refusal
from adaptlab.base.files import read_text
from adaptlab.features.front_end import FrontEnd
from adaptlab.model.acoustic import Model

_SETTINGS = {
    "-samprate": "rate",
    "-frate": "frame_rate",
    "-wlen": "window_seconds",
    "-alpha": "pre_emphasis",
    "-nfft": "fft_size",
    "-nfilt": "filters",
    "-lowerf": "lowest_hertz",
    "-upperf": "highest_hertz",
    "-round_filters": "round_filters",
    "-unit_area": "unit_area",
    "-remove_dc": "remove_dc",
    "-remove_noise": "remove_noise",
    "-transform": "transform",
    "-ncep": "coefficients",
    "-lifter": "lifter",
    "-cmn": "subtract_mean",
}
# Any other value of these would change the features in a way that we don't compute.
_FIXED = {
    "-feat": "1s_c_d_dd",  # or `_FOUR_STREAMS`
    "-agc": "none",
    "-varnorm": "no",
    "-doublebw": "no",
    "-logspec": "no",
    "-smoothspec": "no",
    "-warp_params": "",
}
_FOUR_STREAMS = "s2_4x"
_TYPES = {field.name: field.type for field in fields(FrontEnd)}


def read_front_end(path: Path, stream_widths: list[int]) -> FrontEnd:
    settings: dict[str, Any] = {}
    faults = Faults()
    for number, line in enumerate(read_text(path).split("\n"), 1):
        tokens = line.partition("#")[0].split()
        for flag, value in zip(tokens[::2], [*tokens[1::2], ""], strict=False):
            supported = {**_FIXED, "-svspec": _stream_ranges(stream_widths)}.get(flag, value)
            if (flag, value) == ("-feat", _FOUR_STREAMS):
                settings["four_streams"] = True
            elif value != supported:
                remedy = f"Use a model trained with “{flag} {supported}”." if supported else "Use a model without it."
                faults.add(f"“{flag} {value}” is not supported", remedy, path, number)
            elif flag in _SETTINGS:
                try:
                    settings[_SETTINGS[flag]] = _parse(value, _TYPES[_SETTINGS[flag]])
                except (ValueError, OverflowError):
                    faults.add(f"“{value}” is not a value for {flag}", "Restore the model's own file.", path, number)
    faults.raise_any()
    try:
        return FrontEnd(**settings)
    except ValueError as error:
        raise refusal(str(error), "Restore the model's own file.", path) from None


def format_front_end(model: Model) -> str:
    values = {flag: getattr(model.front_end, name) for flag, name in _SETTINGS.items()}
    values = {flag: ("yes" if value else "no") if isinstance(value, bool) else value for flag, value in values.items()}
    values |= {flag: _FIXED[flag] for flag in ("-feat", "-agc", "-varnorm")}
    values["-cmn"] = "batch" if model.front_end.subtract_mean else "none"
    if model.front_end.four_streams:
        values["-feat"] = _FOUR_STREAMS
    elif len(model.streams) > 1:
        values["-svspec"] = _stream_ranges([stream.dimensions for stream in model.streams])
    return "".join(f"{flag} {value}\n" for flag, value in values.items())


def _parse(value: str, kind: object) -> object:
    if kind is bool:
        if value.lower() not in ("yes", "true", "batch", "current", "live", "prior", "no", "false", "none"):
            raise ValueError(value)
        return value.lower() not in ("no", "false", "none")
    return value if kind is str else int(float(value)) if kind is int else float(value)


def _stream_ranges(widths: list[int]) -> str:
    return "/".join(f"{sum(widths[:at])}-{sum(widths[: at + 1]) - 1}" for at in range(len(widths)))
