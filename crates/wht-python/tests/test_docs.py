"""The examples in the docstrings, in the manual and in `examples`."""

import doctest
import importlib
import pkgutil
import runpy
from pathlib import Path

import pytest
import wht
import wht.torch

PACKAGE = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "name", ["wht", *(module.name for module in pkgutil.walk_packages(wht.__path__, "wht."))]
)
def test_docstrings(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0


@pytest.mark.parametrize(
    "name", ["docs/python.md", "docs/pytorch.md", "crates/wht-python/README.md"]
)
def test_the_manual(name):
    page = (PACKAGE.parents[1] / name).read_text().replace("```", "")
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(page, {}, name, None, 0)
    )
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "name", ["fold_rotation.py", "quantise_distilgpt2.py", "impulse_response.py", "s_matrix.py"]
)
def test_an_example_checks_itself(name):
    runpy.run_path(str(PACKAGE / "examples" / name), run_name="__main__")
