"""Plans for the tests of written workbooks, and independent ways to look at those."""

import random
import subprocess
from datetime import datetime
from fractions import Fraction
from io import BytesIO
from zipfile import ZipFile

import openpyxl
from openxml_audit import OpenXmlValidator, ValidationSeverity
from python_calamine import CalamineWorkbook

from flowshop_xl.model.calendar import Calendar, Holiday, Shift
from flowshop_xl.model.plan import Plan
from flowshop_xl.model.shop import Breakdown, Changeover, Job, Shop
from flowshop_xl.timing.scheduling import schedule_order
from tests import needs


def as_listed(shop):
    return Plan("as-listed", schedule_order(shop, range(len(shop.jobs))))


def named_plan(jobs=("A", "B"), machines=("Cut", "Sew")):
    """Every time is 1."""
    ones = (Fraction(1),) * len(machines)
    return as_listed(Shop(tuple(machines), tuple(Job(name, ones) for name in jobs)))


def random_shop(jobs, machines, **settings):
    draw = random.Random(jobs).randint
    times = [tuple(Fraction(draw(1, 99)) for _ in range(machines)) for _ in range(jobs)]
    names = tuple(f"M{number + 1}" for number in range(machines))
    return Shop(names, tuple(Job(f"J{number + 1}", row) for number, row in enumerate(times)), **settings)


def week_plan():
    """Worked by hand. Days run 08:00 to 16:00 from Monday 3 May 2027, and Tuesday is a holiday.

    Cut: A setup Mon 8-9, A 9-13; changeover 13-14; B Mon 14-16 and Wed 8-10.
    Sew: A Mon 13-15; breakdown Wed 10-11; B Wed 11-14, two hours late.
    """
    one, two, three, four = map(Fraction, (1, 2, 3, 4))
    jobs = (
        Job("A", (four, two), setup=(one, Fraction(0)), due=Fraction(8), family="red"),
        Job("B", (four, three), due=Fraction(52), family="blue"),
    )
    start = datetime(2027, 5, 3, 8)
    days = Shift(frozenset(range(5)), 8 * 3600, 16 * 3600)
    shop = Shop(
        ("Cut", "Sew"),
        jobs,
        changeovers=(Changeover("red", "blue", one, frozenset({0})),),
        breakdowns=(Breakdown(Fraction(50), Fraction(51), frozenset({1})),),
        calendar=Calendar(start, (days,), (Holiday(start.date().replace(day=4)),)),
    )
    return as_listed(shop)


def parts(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(named_parts):
    output = BytesIO()
    with ZipFile(output, "w") as archive:
        for name, part in named_parts.items():
            archive.writestr(name, part)
    return output.getvalue()


def opened(content, **options):
    return openpyxl.load_workbook(BytesIO(content), **options)


def values(content):
    """Every sheet's rows, as calamine reads them."""
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    return {
        name: book.get_sheet_by_name(name, load_merged_cells=False).to_python(skip_empty_area=False)
        for name in book.sheet_names
    }


def faults(content, folder, suffix=".xlsx"):
    """What OOXML validation calls errors."""
    path = folder / f"validated{suffix}"
    path.write_bytes(content)
    found = OpenXmlValidator().validate(path).errors
    return {(each.part_uri, each.description) for each in found if each.severity is ValidationSeverity.ERROR}


def saved_by_libreoffice(files, folder):
    """``files`` maps names to contents, and so does the result."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        needs.libreoffice(),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "saved",
        *files,
    ]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: (folder / "saved" / name).with_suffix(".xlsx").read_bytes() for name in files}
