"""Build one extension module for each folder of kernels; the metadata is in setup.cfg."""

from pathlib import Path

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import setup

KERNELS = Path("mosescompat/kernels")
# Without contraction, a score is rounded alike on every processor, and ties break alike.
FLAGS = ["-O3", "-Wall", "-Wextra", "-ffp-contract=off"]


def extension(folder: Path) -> Pybind11Extension:
    return Pybind11Extension(
        f"mosescompat.kernels._{folder.name}",
        sources=sorted(map(str, folder.rglob("*.cc"))),
        depends=sorted(map(str, KERNELS.rglob("*.hh"))),
        include_dirs=[str(KERNELS)],
        cxx_std=17,
        extra_compile_args=FLAGS,
    )


with ParallelCompile("MOSESCOMPAT_BUILD_JOBS", max=8):
    setup(
        ext_modules=[extension(module.parent) for module in sorted(KERNELS.glob("*/module.cc"))],
        scripts=sorted(map(str, Path("bin").iterdir())),
    )
