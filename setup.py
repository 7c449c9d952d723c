"""Finds the packages, and ships `gen/` and `generated/` inside them."""

from setuptools import find_packages, setup

generator = find_packages(include=["gen", "gen.*"])
setup(
    packages=[
        *find_packages(include=["squirm", "squirm.*"]),
        *(f"squirm.{name}" for name in (*generator, "generated")),
    ],
    package_dir={"squirm": "squirm", "squirm.gen": "gen", "squirm.generated": "generated"},
)
