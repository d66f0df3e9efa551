"""Build one extension module for each folder of kernels; the metadata is in setup.cfg."""

import os
import re
from pathlib import Path

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import setup

KERNELS = Path("mosescompat/kernels")
# Without contraction, a score is rounded alike on every processor, and ties break alike.
FLAGS = ["-O3", "-Wall", "-Wextra", "-ffp-contract=off"]
# For compiler and linker. They come last, and so override the others.
EXTRA_FLAGS = os.environ.get("MOSESCOMPAT_FLAGS", "").split()
# The folders to build, if not all.
CHOSEN = os.environ.get("MOSESCOMPAT_KERNELS", "*").split()


def extension(folder: Path) -> Pybind11Extension:
    return Pybind11Extension(
        f"mosescompat.kernels._{folder.name}",
        sources=sorted(map(str, folder.rglob("*.cc"))),
        depends=sorted(map(str, KERNELS.rglob("*.hh"))),
        include_dirs=[str(KERNELS)],
        cxx_std=17,
        extra_compile_args=FLAGS + EXTRA_FLAGS,
        extra_link_args=EXTRA_FLAGS,
    )


def entry_point(tool: Path) -> str:
    """A plain copy of `tool` could not start if the path of its Python held a space."""
    (module,) = re.findall(r'run\("(\w+)"\)', tool.read_text())
    return f"{tool.name} = mosescompat.cli:runners.{module}"


modules = sorted(module for name in CHOSEN for module in KERNELS.glob(f"{name}/module.cc"))
with ParallelCompile("MOSESCOMPAT_BUILD_JOBS", max=8):
    setup(
        ext_modules=[extension(module.parent) for module in modules],
        entry_points={"console_scripts": sorted(map(entry_point, Path("bin").iterdir()))},
    )
