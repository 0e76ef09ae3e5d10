"""Writing the report: one page that needs no other file, and its tables and pictures as files too."""

import base64
import csv
import warnings
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

import jinja2
import matplotlib

from distbb.campaigns.report import curves, data, effects, latex, listing, memory, profiles, results, sizes
from distbb.campaigns.report.drawing import STYLE
from distbb.campaigns.report.parts import NUMBERS_AS_TEXT, Picture, Section, Table, counts, heading_of
from distbb.campaigns.report.study import INSTANCE_FACTORS, Study, level
from distbb.campaigns.run import Setup
from distbb.campaigns.sittings import has_borrowed
from distbb.files import spreadsheet_text
from distbb.model.atomic import check_writable, replacing
from distbb.model.errors import InputError
from distbb.plots.fonts import families_for
from distbb.plots.wording import count, duration, percent

_SECTIONS = (curves, results, effects, profiles, memory, sizes, data, listing)


def write_report(study: Study, folder: Path) -> Path:
    try:
        for name in ("tables", "pictures"):
            (folder / name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    page, rows = folder / "report.html", study.rows + study.skipped
    check_writable(page)
    fonts = families_for("".join({row["instance"] for row in rows}))
    with matplotlib.rc_context(STYLE | {"font.family": fonts}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # no font has it; the tables do
        sections = [section for module in _SECTIONS if (section := module.section(study)).blocks]
        images = _write_files(folder, sections)
    if lines := results.printed(study):
        with replacing(folder / "tables" / "results.tex") as draft:
            draft.write_text(latex.document(lines, results.note(study, lines)), encoding="ascii")
    html = _template().render(
        title=folder.resolve().name,
        counts=counts(rows) | {"skipped": len(study.skipped)},
        facts=_facts(study),
        warnings=[*_unequal_terms(study), *data.warnings(study)],
        sections=sections,
        images=images,
    )
    with replacing(page) as draft:
        draft.write_text(html, encoding="utf-8", errors="backslashreplace")
    return page


def _write_files(folder: Path, sections: list[Section]) -> dict[str, str]:
    """Returns each picture's PNG in base 64."""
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
    for form in ("png", "svg", "pdf"):
        with replacing(folder / f"{picture.name}.{form}") as draft:
            picture.figure.savefig(draft, format=form)
        picture.figure.set_layout_engine("none")  # laying out takes half the time, and once is enough
    return base64.b64encode((folder / f"{picture.name}.png").read_bytes()).decode()


def _unequal_terms(study: Study) -> Iterator[str]:
    if len({row["more_time"] or 0 for row in study.answered if not row["solved"]}) > 1:
        yield "some runs have had more time than others; --without-more-time compares them at equal limits"
    if study.methods and (borrowers := sum(map(has_borrowed, study.answered))):
        yield (
            f"{count(borrowers, 'run')} had no checkpoint, and went on from the best cover and bound of any "
            "method; --without-more-time shows each method's own"
        )
    if helped := sum((row["workers_used"] or 0) > row["workers"] for row in study.answered):
        yield f"idle cores joined {count(helped, 'run')}, whose times and gaps cannot be compared"


def _more_time(study: Study) -> dict[str, str]:
    if study.is_without_more_time:
        return {"More time": "left out: each run is shown as it stood at the limits of its spec"}
    if not (given := [row["more_time"] for row in study.rows if row["more_time"]]):
        return {}
    return {
        "More time": f"up to {duration(max(given))}, for {count(len(given), 'run')}; the figures include it"
    }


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
        **_more_time(study),
        "Time in all": duration(sum(row["seconds"] for row in study.answered)),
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
    if "_gap" in column:
        return percent(value)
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
    environment.filters["heading"] = heading_of
    environment.globals["numbers"] = NUMBERS_AS_TEXT
    return environment.get_template("page.html.jinja")
