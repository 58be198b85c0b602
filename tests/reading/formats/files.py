"""Small files of each format, made for the reader's tests."""

import struct
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest

from flowshop_xl import InputError
from flowshop_xl.reading.files import read_shops

ROWS = [["Job", "Cut", "Weld"], ["A", 1, 2], ["B", 3, 4.5]]
TIMES = [[1, 2], [3, 4.5]]
SHEET = "xl/worksheets/sheet1.xml"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def shop_in(name, content, **options):
    (shop,) = read_shops(name, content, **options)
    return shop


def refusal_of(name, content, **options):
    with pytest.raises(InputError) as refusal:
        read_shops(name, content, **options)
    assert all(problem.file == name for problem in refusal.value.problems)
    return str(refusal.value)


def xlsx(rows=ROWS, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(content := BytesIO())
    return content.getvalue()


def zipped(parts):
    """Each part is bytes, text, or several pieces of bytes."""
    with ZipFile(content := BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            with archive.open(name, "w") as entry:
                for piece in [part] if isinstance(part, bytes | str) else part:
                    entry.write(piece.encode() if isinstance(piece, str) else piece)
    return content.getvalue()


def parts_of(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(content, *replacements):
    parts = parts_of(content)
    for old, new in replacements:
        assert any(old in part for part in parts.values()), old
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def with_more_rows(pieces):
    parts = parts_of(xlsx())
    before, end, after = parts[SHEET].partition(b"</sheetData>")
    return zipped({**parts, SHEET: (piece for group in ([before], pieces, [end, after]) for piece in group)})


def placed(rows, top, left):
    """The cells of ``rows`` as ``xlsb`` takes them."""
    return {
        (row, column): value
        for row, values in enumerate(rows, top)
        for column, value in enumerate(values, left)
    }


def xlsb(cells, merged=(), hidden_rows=()):
    """A workbook of {(row, column): value}, counted from 0, in the records of [MS-XLSB]. None is #N/A.

    A ``merged`` range is (top, bottom, left, right).
    """

    def record(kind, data=b""):
        def variable(number):
            return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + variable(number >> 7)

        return variable(kind) + variable(len(data)) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def links(kind, target):
        return (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/></Relationships>'
        )

    sheet = record(129) + record(148, bytes(16)) + record(145)
    for (row, column), value in sorted(cells.items()):
        place = struct.pack("<II", column, 0)
        sheet += record(0, struct.pack("<IIHH5x", row, 0, 300, 0x1000 * (row in hidden_rows)))
        if value is None:
            sheet += record(3, place + b"\x2a")
        else:
            sheet += (
                record(6, place + text(value))
                if isinstance(value, str)
                else record(5, place + struct.pack("<d", value))
            )
    sheet += record(146)
    if merged:
        ranges = b"".join(record(176, struct.pack("<4I", *each)) for each in merged)
        sheet += record(177, struct.pack("<I", len(merged))) + ranges + record(178)
    book = record(131) + record(153, bytes(12)) + record(143)
    book += (
        record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Plan"))
        + record(144)
        + record(157, bytes(26))
    )
    return zipped(
        {
            "[Content_Types].xml": (
                '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
                '<Default Extension="bin" '
                'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>'
            ),
            "_rels/.rels": links("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book + record(132),
            "xl/_rels/workbook.bin.rels": links("worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(130),
        }
    )
