"""Finds the packages, and ships `generated/` inside them, which pyproject.toml cannot combine."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["squirm", "squirm.*"]), "squirm.generated"],
    package_dir={"squirm": "squirm", "squirm.generated": "generated"},
)
