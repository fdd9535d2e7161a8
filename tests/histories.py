"""Histories to test on: real ones, and seeded awkward ones."""

import csv

import pytest

import srgm_plugins as srgm
from benchmarks import datasets
from benchmarks.histories import awkward as awkward
from tests.places import REFERENCE

DATA = datasets.FOLDER


def skip_for_want_of(what):
    pytest.skip(f"{what} is not distributed, and is not in {DATA}: see docs/benchmarks.md.")


def real(name):
    """A history by its name in the reference tables, such as `musa/sys1` or `papers/sys3`."""
    group, stem = name.split("/")
    if group == "papers":
        return srgm.example(stem)
    if stem != "tohma":
        return datasets.musa_history(stem)
    history = datasets.tohma(DATA)
    if history is None:
        skip_for_want_of("Tohma's history")
    return history


def with_covariates(name):
    """A table of counts with covariates, by its name in the reference tables."""
    paths = datasets.covariate_files(DATA)
    if name not in paths:
        skip_for_want_of(f"The table {name}")
    return datasets.covariate_table(paths[name])


def reference(name):
    """The rows of a table in tests/reference."""
    with (REFERENCE / name).open() as file:
        return list(csv.DictReader(file))
