"""Build one extension module for each folder of kernels; the metadata is in setup.cfg."""

import os
import re
import sys
import time
from collections import defaultdict
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("mosescompat/kernels")
FLAGS = [
    *("-std=c++17", "-O3", "-g0", "-fvisibility=hidden", "-ffunction-sections", "-fdata-sections"),
    "-ffp-contract=off",  # so a score is rounded alike on every processor, and ties break alike
    "-Wno-all",  # Python asks for warnings, which take time. .ci/sanitize shows them
]
# For compiler and linker. They come last, and so override the others.
EXTRA_FLAGS = os.environ.get("MOSESCOMPAT_FLAGS", "").split()
# The folders to build, if not all.
CHOSEN = os.environ.get("MOSESCOMPAT_KERNELS", "*").split()
JOBS = int(os.environ.get("MOSESCOMPAT_BUILD_JOBS", 0)) or min(os.cpu_count() or 1, 8)
# The bindings form two units of like size, since decoding and extraction each have a `Rule`.
WITH_DECODER = ("decoding", "lm", "transliteration", "tuning")
REPORT_SECONDS = 15

if sys.platform == "darwin":  # the first whose libc++ prints floats
    os.environ.setdefault("MACOSX_DEPLOYMENT_TARGET", "13.3")


def unit_of(source: Path) -> str:
    """Most of a file's time goes on pybind11 and other headers, so many files compile as one unit.

    The files of a unit must not give one name to different things, even privately.
    """
    path = source.relative_to(KERNELS)
    if path.name == "module.cc":
        return "decoder-bindings" if path.parts[0] in WITH_DECODER else "training-bindings"
    # In a larger unit, the budget for inlining runs out before the language model's inner loop.
    return "-".join(
        (path.with_suffix("") if path.name == "language_model.cc" else path.parent).parts
    )


def with_headers(sources: list[Path]) -> set[Path]:
    found, waiting = set(), list(sources)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            names = re.findall(r'^#include "(.*)"', path.read_text("utf-8"), re.MULTILINE)
            waiting += (KERNELS / name for name in names)
    return found


class BuildInUnits(build_ext):
    """Compiles the units that are out of date, and links each extension from its part of them."""

    def build_extensions(self) -> None:
        Path(self.build_temp).mkdir(parents=True, exist_ok=True)
        units = defaultdict(list)
        for extension in self.extensions:
            for source in map(Path, extension.sources):
                units[unit_of(source)].append(source)
        self.compile_all({name: each for name, each in units.items() if self.is_stale(name, each)})
        for extension in self.extensions:
            self.link(extension)

    def file(self, name: str, suffix: str) -> Path:
        return Path(self.build_temp, name + suffix)

    def unit_text(self, sources: list[Path]) -> str:
        """It names the tools too, so that a change of them makes the unit stale."""
        tools = [*self.compiler.compiler_so, *FLAGS, *EXTRA_FLAGS, pybind11.__version__]
        includes = "".join(f'#include "{each.relative_to(KERNELS)}"\n' for each in sources)
        return f"// {os.environ.get('CXX', '')} {tools}\n{includes}"

    def is_stale(self, name: str, sources: list[Path]) -> bool:
        unit, compiled = self.file(name, ".cc"), self.file(name, ".o")
        if self.force or not compiled.exists() or unit.read_text() != self.unit_text(sources):
            return True
        return any(p.stat().st_mtime >= compiled.stat().st_mtime for p in with_headers(sources))

    def compile_all(self, units: dict[str, list[Path]]) -> None:
        start = time.monotonic()
        largest_first = sorted(units, key=lambda name: -len(with_headers(units[name])))
        with ThreadPoolExecutor(JOBS) as pool:
            left = {pool.submit(self.compile, name, units[name]): name for name in largest_first}
            try:
                while left:
                    print(
                        f"compiling the kernels: {len(units) - len(left)} of {len(units)} units "
                        f"done after {time.monotonic() - start:.0f} s; at work on "
                        + ", ".join(list(left.values())[:JOBS]),
                        file=sys.stderr,
                    )
                    for done in wait(left, REPORT_SECONDS, FIRST_COMPLETED).done:
                        done.result()
                        del left[done]
            finally:
                pool.shutdown(cancel_futures=True)

    def compile(self, name: str, sources: list[Path]) -> None:
        unit, compiled = self.file(name, ".cc"), self.file(name, ".o")
        compiled.unlink(missing_ok=True)
        unit.write_text(self.unit_text(sources))
        (written,) = self.compiler.compile(
            [str(unit)],
            output_dir=self.build_temp,
            include_dirs=[str(KERNELS), pybind11.get_include()],
            extra_postargs=FLAGS + EXTRA_FLAGS,
        )
        os.replace(written, compiled)

    def link(self, extension: Extension) -> None:
        """With only its own entry point exported, the linker drops the other extensions' code."""
        entry = f"PyInit_{extension.name.rpartition('.')[2]}"
        if sys.platform == "darwin":
            flags = ["-Wl,-dead_strip", f"-Wl,-exported_symbol,_{entry}"]
        else:
            (script := self.file(entry, ".map")).write_text(f"{{ global: {entry}; local: *; }};\n")
            flags = ["-Wl,--gc-sections", f"-Wl,--version-script={script}"]
        units = sorted({unit_of(Path(source)) for source in extension.sources})
        self.compiler.force = True
        self.compiler.link_shared_object(
            [str(self.file(name, ".o")) for name in units],
            self.get_ext_fullpath(extension.name),
            extra_postargs=flags + EXTRA_FLAGS,
            target_lang="c++",
        )


def extension(folder: Path) -> Extension:
    sources = sorted(map(str, folder.rglob("*.cc")))
    return Extension(f"mosescompat.kernels._{folder.name}", sources, language="c++")


def entry_point(tool: Path) -> str:
    """A plain copy of `tool` could not start if the path of its Python held a space."""
    (module,) = re.findall(r'run\("(\w+)"\)', tool.read_text())
    return f"{tool.name} = mosescompat.cli:runners.{module}"


modules = sorted(module for name in CHOSEN for module in KERNELS.glob(f"{name}/module.cc"))
setup(
    cmdclass={"build_ext": BuildInUnits},
    ext_modules=[extension(module.parent) for module in modules],
    entry_points={"console_scripts": sorted(map(entry_point, Path("bin").iterdir()))},
)
