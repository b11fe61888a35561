"""A CSV file as a spreadsheet may have saved it: read whole, and written back in its own style."""

import codecs
import csv
import io
import os
import re
import shutil
from dataclasses import dataclass
from itertools import product
from pathlib import Path

DELIMITERS = ",;\t|"
NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|inf)", re.IGNORECASE)
GROUPED = re.compile(  # with its thousands set apart, as in 1,250.5 or 1 250,5
    r"[+-]?[1-9]\d{0,2}(?P<gap>[.,\s'’])\d{3}((?P=gap)\d{3})*(?P<decimals>[.,]\d+)?"
)
TWO_MEANINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,250 is 1250 in London, 1.25 in Paris


@dataclass
class Sheet:
    rows: list[list[str]]
    delimiter: str = ","
    newline: str = "\n"
    encoding: str = "utf-8"

    def as_bytes(self) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline).writerows(self.rows)
        return text.getvalue().encode(self.encoding, "surrogateescape")


def read_sheet(content: bytes, heading: str, others: list[str]) -> Sheet:
    """Split a file into cells. It must have a column with this heading, and may have the others."""
    encoding = _encoding_of(content)
    text = content.decode(encoding, "surrogateescape")  # an unknown byte is written back as it was
    newline = "\r\n" if "\r" in text else "\n"
    sheet = Sheet([], _delimiter_of(text, heading, others), newline, encoding)
    lines = io.StringIO(text, newline="")
    try:
        for row in csv.reader(lines, delimiter=sheet.delimiter, skipinitialspace=True, strict=True):
            sheet.rows.append(row)
    except csv.Error as error:
        row_number = len(sheet.rows) + 1
        raise ValueError(f"row {row_number} has a stray quotation mark ({error})") from None
    return sheet


def _delimiter_of(text: str, heading: str, others: list[str]) -> str:
    """The delimiter that gives the most of these headings a cell of their own."""
    lines = [line for line in text.splitlines() if heading in line.casefold()]
    best, most = None, -1
    for line, delimiter in product(lines, DELIMITERS):
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        cells = [plain(cell) for cell in row]
        found = sum(plain(other) in cells for other in others)
        if heading in cells and found > most:
            best, most = delimiter, found
    if best is None:
        raise ValueError(f"no column is headed {heading!r}. A log must be saved as CSV")
    return best


def _encoding_of(content: bytes) -> str:
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # Excel's plain "CSV" on Windows
    return "utf-8"


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one move, so that a crash cannot leave half of it."""
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        if path.exists():
            partial.touch(mode=0o600)  # a private log is not readable even for a moment
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def decimal_mark(cells: list[str], delimiter: str) -> str:
    """Point or comma: whichever comes first in a number that can be read only one way."""
    for cell in map(_tidy, cells):
        marks = re.findall("[.,]", cell)
        if marks and is_number(cell) and not TWO_MEANINGS.fullmatch(cell):
            if marks.count(marks[-1]) == 1:  # a mark that is repeated sets thousands apart
                return marks[-1]
    return "," if delimiter == ";" else "."


def is_number(cell: str) -> bool:
    text = _tidy(cell)
    return bool(NUMBER.fullmatch(text) or GROUPED.fullmatch(text))


def read_number(cell: str, mark: str) -> float:
    """The number in a cell of a file whose decimal mark is `mark`."""
    text = _tidy(cell)
    if TWO_MEANINGS.fullmatch(text) and mark not in text:
        whole, decimal = re.sub("[.,]", "", text), re.sub("[.,]", mark, text)
        raise ValueError(f"{cell!r} could mean {whole} or {decimal}. Write one of those")
    if NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    grouped = GROUPED.fullmatch(text)
    if grouped and not (grouped["decimals"] or "").startswith(grouped["gap"]):
        return float(text.replace(grouped["gap"], "").replace(",", "."))
    raise ValueError(f"{cell!r} is not a number" if text else "the cell is empty")


def write_number(number: float, mark: str) -> str:
    """The shortest text that is read back as exactly this number."""
    return repr(float(number) + 0.0).removesuffix(".0").replace(".", mark)


def _tidy(cell: str) -> str:
    return cell.strip().lstrip("'").replace("\N{MINUS SIGN}", "-")


def as_text(name: str) -> str:
    """A spreadsheet runs =wing as a formula, and turns 1-2 into a date, unless ' comes first."""
    return name if name[0].isalpha() else f"'{name}"


def plain(heading: str) -> str:
    """A heading without what people and spreadsheets change: spaces, capitals and that '."""
    return " ".join(heading.strip().lstrip("'").split()).casefold()
