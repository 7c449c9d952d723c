"""The manual's pages that MkDocs makes from other files: the README, docstrings and examples."""

import ast
import itertools
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

import squirm

ROOT = Path(__file__).parents[2]
SOURCES = "squirm/validation/reference/README.md"
COPIED = {"index.md": "README.md", "contributing.md": "CONTRIBUTING.md", "sources.md": SOURCES}


def _introduction(example: Path) -> str:
    text = example.read_text("utf-8")
    if example.suffix == ".py":
        return ast.get_docstring(ast.parse(text)) or ""
    lines = itertools.takewhile(lambda line: line.startswith("#"), text.splitlines())
    return "\n\n".join(line[1:].replace("   squirm", "     squirm")[1:] for line in lines)


def _gallery() -> str:
    examples = sorted(path for path in (ROOT / "examples").iterdir() if path.is_file())
    return "# Gallery\n\n" + "".join(
        f"## {path.name}\n\n{_introduction(path)}\n\n![{path.stem}](gallery/{path.stem}.png)\n\n"
        for path in examples
    )


def _reference() -> str:
    public = (getattr(m, name) for m in (squirm, squirm.analysis) for name in m.__all__)
    subjects = [
        *filter(callable, public),
        *(getattr(squirm.views, k) for k in ("Particles", "Solids", "Flow")),
    ]
    return "# Docstrings\n\n" + "".join(f"::: {s.__module__}.{s.__name__}\n\n" for s in subjects)


def on_files(files: Files, config: Any) -> Files:
    pages = {"gallery.md": _gallery(), "reference.md": _reference()}
    for name, source in COPIED.items():
        text = (ROOT / source).read_text("utf-8")
        pages[name] = text.replace("](docs/", "](").replace(
            "](CONTRIBUTING.md", "](contributing.md"
        )
    for name, text in pages.items():
        files.append(File.generated(config, name, content=text))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return markdown.replace(f"](../{SOURCES})", "](sources.md)")
