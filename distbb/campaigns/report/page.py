"""Writing the report: one page that needs no other file, and its tables and pictures as files too."""

import base64
import csv
import warnings
from dataclasses import fields
from decimal import ROUND_FLOOR, Context
from pathlib import Path

import jinja2
import matplotlib

from distbb.campaigns.report import data, effects, listing, memory, profiles, radius, sizes
from distbb.campaigns.report.drawing import STYLE
from distbb.campaigns.report.parts import Picture, Section, Table, counts
from distbb.campaigns.report.study import INSTANCE_FACTORS, Study, level
from distbb.campaigns.run import Setup
from distbb.campaigns.store import Store
from distbb.files import spreadsheet_text
from distbb.model.atomic import check_writable, replacing
from distbb.model.errors import InputError
from distbb.plots.fonts import families_for
from distbb.plots.wording import percent

_SECTIONS = (radius, data, effects, profiles, memory, sizes, listing)


def write_report(folder: Path) -> Path:
    rows = Store(folder).read()
    if not rows:
        raise InputError(f"there are no runs in {folder / 'runs'}")
    page = folder / "report.html"
    check_writable(page)
    study = Study(rows)
    fonts = families_for("".join({row["instance"] for row in rows}))
    with matplotlib.rc_context(STYLE | {"font.family": fonts}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # no font has it; the tables do
        sections = [section for module in _SECTIONS if (section := module.section(study)).blocks]
        images = _write_files(folder, sections)
    html = _template().render(
        title=folder.resolve().name,
        counts=counts(rows),
        facts=_facts(study),
        warnings=data.warnings(study),
        sections=sections,
        images=images,
    )
    with replacing(page) as draft:
        draft.write_text(html, encoding="utf-8", errors="backslashreplace")
    return page


def _write_files(folder: Path, sections: list[Section]) -> dict[str, str]:
    """Returns each picture's PNG in base 64."""
    for name in ("tables", "pictures"):
        (folder / name).mkdir(exist_ok=True)
    blocks = [block for section in sections for block in section.blocks]
    for table in (block.table for block in blocks if block.table):
        _write_table(folder / "tables" / f"{table.name}.csv", table)
    pictures = (picture for block in blocks for picture in block.pictures)
    return {picture.name: _write_picture(folder / "pictures", picture) for picture in pictures}


def _write_table(path: Path, table: Table) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.rows[0])
        for row in table.rows:
            writer.writerow(
                spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row.values()
            )


def _write_picture(folder: Path, picture: Picture) -> str:
    for form in ("png", "svg"):
        with replacing(folder / f"{picture.name}.{form}") as draft:
            picture.figure.savefig(draft, format=form)
        picture.figure.set_layout_engine("none")  # laying out takes half the time, and once is enough
    return base64.b64encode((folder / f"{picture.name}.png").read_bytes()).decode()


def _facts(study: Study) -> dict[str, str]:
    def values(name: str) -> list[str]:
        return sorted({level(row[name]) for row in study.rows if row[name] is not None})

    settings = (*INSTANCE_FACTORS, *(field.name for field in fields(Setup)))
    fixed = {name: values(name) for name in settings if name not in study.factors}
    widest_gap = max((row["proven_gap"] for row in study.rows if row["solved"]), default=0.0)
    return {
        "Varied": ", ".join(study.factors + study.seeds) or "nothing",
        "Fixed": ", ".join(f"{name}={found[0]}" for name, found in fixed.items() if len(found) == 1),
        "Solved means": f"the search ended by itself; the widest gap it left is {percent(widest_gap)}",
        "Hosts": ", ".join(values("host")),
        "distbb": ", ".join(values("distbb_version")),
    }


def _shown(value: object, column: str = "") -> str:
    if value is None:
        return "\N{EN DASH}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if column.endswith("_bytes"):
        return jinja2.filters.do_filesizeformat(value)
    if column in ("widest_gap", "proven_gap"):
        return percent(value)
    if column == "lower_bound":  # rounded down, so that it stays a bound
        value = float(Context(prec=7, rounding=ROUND_FLOOR).create_decimal(repr(value)))
    if column in ("value", "lower_bound"):
        return f"{value:.7g}"
    return f"{value:,.0f}" if isinstance(value, int) or value >= 100 else f"{value:.3g}"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = _shown
    return environment.get_template("page.html.jinja")
