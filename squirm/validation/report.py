"""Each case's table and figure, and one page that sets the results beside their references."""

import csv
import io
from html import escape
from pathlib import Path
from types import ModuleType

from squirm.plots import drawing
from squirm.storage import files
from squirm.validation.parts import Check, Result
from squirm.version import __version__

Section = tuple[str, ModuleType, list[Result], dict[str, str], int]
"""A case's name, its module, its results, the runs that blew up, and the number not made."""

STYLE = """
body { font: 16px/1.45 sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
table { border-collapse: collapse; width: 100%; } img { max-width: 100%; }
th, td { border-bottom: 1px solid #ccc; padding: .2rem .6rem; text-align: left; }
.pass { color: #17692d; } .fail { color: #b3261e; font-weight: bold; } nav a { margin-right: 1rem; }
"""


def _write_table(path: Path, results: list[Result]) -> None:
    rows = [result.settings | row for result in results for row in result.rows]
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    files.write_text(path, text.getvalue())


def _verdict(passed: bool) -> str:
    return '<span class="pass">pass</span>' if passed else '<span class="fail">FAIL</span>'


def _row(check: Check) -> str:
    cells = [
        escape(text) for text in (check.name, check.measured, check.reference, check.tolerance)
    ]
    return (
        "<tr>" + "".join(f"<td>{cell}</td>" for cell in [*cells, _verdict(check.passed)]) + "</tr>"
    )


def _section(out: Path, section: Section) -> tuple[str, bool]:
    name, case, results, crashes, missing = section
    checks = case.judge(results) + [
        Check(run, error, "stable", "", False) for run, error in crashes.items()
    ]
    failed = [check for check in checks if not check.passed]
    note = f"; {missing} of its runs were not made" if missing else ""
    print(f"{name:<11} {len(checks) - len(failed)} of {len(checks)} checks pass{note}")
    for check in failed:
        print(f"  FAIL {check.name}: {check.measured} ({check.reference}; {check.tolerance})")

    html = f'<h2 id="{name}">{name}: {_verdict(not failed) if checks else "not run"}{note}</h2>\n'
    html += f"<p>{escape(case.__doc__ or '')}</p>\n"
    if results:
        _write_table(out / f"{name}.csv", results)
        drawing.save(case.draw(results), out / f"{name}.png", {"version": __version__})
        html += f'<img src="{name}.png" alt="The figure of the {name} case">\n'
        html += f'<p><a href="{name}.csv">The data and settings of every run</a></p>\n'
    header = "".join(
        f"<th>{text}</th>" for text in ("Check", "Measured", "Reference", "Tolerance", "Verdict")
    )
    return html + f"<table><tr>{header}</tr>\n" + "\n".join(
        map(_row, checks)
    ) + "</table>\n", not failed


def write_report(out: Path, sections: list[Section], full: bool) -> bool:
    """Returns whether every check passed."""
    texts, verdicts = zip(*(_section(out, section) for section in sections), strict=True)
    links = "".join(f'<a href="#{name}">{name}</a>' for name, *_ in sections)
    files.write_text(
        out / "report.html",
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>squirm validation</title>\n'
        f"<style>{STYLE}</style>\n<h1>Validation: {_verdict(all(verdicts))}</h1>\n"
        f"<p>squirm {__version__}, at the {'full' if full else 'quick'} sizes. "
        "Lengths are in swimmer radii R, and speeds in the free speed v0.</p>\n"
        f"<nav>{links}</nav>\n{''.join(texts)}</html>\n",
    )
    print(f"The report is {out / 'report.html'}")
    return all(verdicts)
