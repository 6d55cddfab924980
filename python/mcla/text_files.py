# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads JSON and tables as people and spreadsheets save them, and writes CSV that stays text."""
import csv
import io
import json
import math
import os
import re
from typing import Any, Iterable, Sequence

from ._mcla import _read_text

FilePath = str | os.PathLike[str]
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def parse_json(text: str, path: FilePath) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found and found[key] != value:
                raise ValueError(f"the key {key!r} is given twice")
            found[key] = value
        return found

    try:
        content = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path}: not valid JSON: {error}") from None
    if not isinstance(content, dict):
        raise ValueError(f"{path}, line 1: expected a JSON object")
    return content


def read_json(path: FilePath) -> dict[str, Any]:
    return parse_json(_read_text(path), path)


class Row:
    """One line of a table, whose errors name the file and the line."""

    def __init__(self, where: str, cells: dict[str, str]) -> None:
        self.where = where
        self.cells = cells

    def text(self, column: str) -> str:
        value = self.cells.get(column, "")
        if not value:
            raise ValueError(f"{self.where}: {column} is empty")
        return value[1:] if value[0] == "'" and FORMULA_START.match(value) else value

    def number(self, column: str) -> float:
        value = self.text(column)
        try:
            number = float(value.replace(",", ".").replace("\u2212", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ValueError(f"{self.where}: {column} is {value!r}, which is not a number")
        return number

    def count(self, column: str) -> int:
        """A whole number. Forms such as 1,000 and 1.23E+06 are ambiguous or have lost digits."""
        value = self.text(column)
        match = re.fullmatch(r"\+?([0-9]{1,20})([.,]0{1,2})?", value)
        if not match:
            raise ValueError(f"{self.where}: {column} is {value!r}; write it as plain digits")
        return int(match[1])


def parse_table(text: str, path: FilePath, required: Sequence[str]) -> list[Row]:
    """The rows under the first line that names the required columns, in any order and case."""
    lines = text.split("\n")
    for start, line in enumerate(lines[:100]):
        for delimiter in ",;\t| ":
            names = [name.strip(" \"\xa0").lower() for name in line.split(delimiter)]
            if set(required) <= set(names):
                return _rows(lines, start, delimiter, path)
    raise ValueError(f"{path}, line 1: expected a heading with the columns {', '.join(required)}")


def _rows(lines: list[str], start: int, delimiter: str, path: FilePath) -> list[Row]:
    reader = csv.reader((line.strip(" ") + "\n" for line in lines[start:]), delimiter=delimiter,
                        skipinitialspace=True)
    rows = []
    try:
        names = [name.strip().lower() for name in next(reader)]
        if repeated := [name for name in names if name and names.count(name) > 1]:
            raise ValueError(f"{path}, line {start + 1}: the column {repeated[0]} is given twice")
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            where = f"{path}, line {start + reader.line_num}"
            if not any(cells) or [cell.lower() for cell in cells] == names:
                continue
            if cells[0].startswith("#"):
                continue
            if any(cells[len(names):]):
                raise ValueError(f"{where}: there are more cells than headings")
            rows.append(Row(where, {name: cell for name, cell in zip(names, cells) if name}))
    except csv.Error as error:
        raise ValueError(f"{path}, line {start + reader.line_num}: {error}") from None
    return rows


def format_csv(rows: Iterable[dict[str, Any]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading quote."""
    def guarded(value: Any) -> Any:
        return "'" + value if isinstance(value, str) and FORMULA_START.match(value) else value

    records = list(rows)
    names = list(dict.fromkeys(name for record in records for name in record))
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(guarded, names))
    writer.writerows([guarded(record.get(name, "")) for name in names] for record in records)
    return out.getvalue()
