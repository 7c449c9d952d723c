"""The examples in the docs, the docstrings and `examples/`."""

import doctest
import inspect
import re

import pytest
from conftest import ROOT

import squirm
from squirm.commands.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = ROOT / "examples"


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_a_pages_python_runs_without_warnings(page, python):
    assert python("-c", "\n".join(blocks(page, "python"))).stderr == ""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_cases_and_links(page, tmp_path):
    for text in blocks(page, "toml"):
        (tmp_path / "case.toml").write_text(text, "utf-8")
        squirm.read_case(tmp_path / "case.toml").simulation().run(2)
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_every_public_name_is_documented():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    names = {*squirm.__all__, *squirm.analysis.__all__} - {"__version__", "FlowFrame"}
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []


NAMES = [name for name in squirm.__all__ if callable(getattr(squirm, name))]
HELPED = [name for name in NAMES if not name.endswith(("Error", "Warning"))]


@pytest.mark.parametrize("name", HELPED)
def test_help_names_every_argument_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subject = getattr(squirm, name)
    text = inspect.getdoc(subject)
    assert "docs/" not in text
    assert [a for a in inspect.signature(subject).parameters if f"\n    {a}: " not in text] == []
    known = vars(inspect.getmodule(subject)) | {"squirm": squirm}
    example = doctest.DocTestParser().get_doctest(text, known, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_example_cases_are_sound(path, capsys):
    assert main(["check", str(path)]) == 0
    assert "it looks sound" in capsys.readouterr().out


def test_the_swimmer_leaves_the_wall(python):
    gaps = [float(line.split()[1]) for line in python(EXAMPLES / "wall.py").stdout.splitlines()[1:]]
    assert 0 < min(gaps) < 0.3 and gaps[-1] > 1


@pytest.mark.targets
def test_the_swimmer_oscillates_in_the_tube(python):
    offsets = [
        float(line.split()[1]) for line in python(EXAMPLES / "tube.py").stdout.splitlines()[1:]
    ]
    assert (min(offsets), offsets[18]) == pytest.approx((-1.63, 1.63), abs=0.05)


@pytest.mark.targets
def test_the_sweep(python):
    result = python(EXAMPLES / "sweep.py")
    gaps = [float(line.split()[-2]) for line in result.stdout.splitlines()]
    assert len(gaps) == 4 and all(0 < gap < 0.6 for gap in gaps) and result.stderr == ""


def printed(python, example, *arguments):
    result = python(EXAMPLES / example, *arguments)
    assert result.stderr == ""
    return result.stdout.splitlines()


@pytest.mark.targets
def test_pushers_thin_a_suspension_and_pullers_thicken_it(python):
    pushers, passive, pullers = (
        float(line.split()[1]) for line in printed(python, "rheology.py", 1.5)
    )
    assert pushers + 0.1 < passive < pullers - 0.1 and passive == pytest.approx(1.3, abs=0.06)


@pytest.mark.targets
def test_tracers_diffuse_faster_among_swimmers(python):
    alone, stirred = (float(line.split()[-6]) for line in printed(python, "tracers.py", 4000))
    assert 3e-6 < alone < 8e-6 and stirred > 10 * alone


@pytest.mark.targets
def test_the_bacterium_circles_at_the_wall(python):
    rows = [list(map(float, line.split())) for line in printed(python, "bacterium.py")[1:]]
    assert all(0 < row[2] < 1 for row in rows) and abs(rows[-1][3]) > 360


@pytest.mark.targets
def test_the_chip_is_drawn(python, tmp_path):
    assert printed(python, "chip.py", 100) and (tmp_path / "chip.png").stat().st_size > 10_000


@pytest.mark.targets
def test_plain_lbmpy_takes_the_boundary(python):
    speed = float(re.search(r"is (\S+);", printed(python, "plain_lbmpy.py")[0])[1])
    assert -0.002 < speed < -0.001
