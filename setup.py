"""Compile every Cython kernel under ipm/, and each Python module that has a .pxd file of types.

All other settings are in pyproject.toml.
"""

import os
import sys
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

# One copy of Cython's memoryview code for all kernels halves the build's time and size.
SHARED_UTILITY = "ipm._cython_utility"
# scripts/test-sanitised sets this, for bounds checks and AddressSanitizer.
IS_SANITISED = "IPM_SANITISE" in os.environ
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": IS_SANITISED,
    "wraparound": False,
    "initializedcheck": IS_SANITISED,
    "cdivision": True,
    "annotation_typing": False,  # Annotations are for mypy.
}
FLAGS = ["/O2"] if sys.platform == "win32" else ["-O3", "-g0", "-fno-math-errno"]
LINK_FLAGS = []
if IS_SANITISED:
    LINK_FLAGS = ["-fsanitize=address"]
    FLAGS = ["-O1", "-g", "-fno-omit-frame-pointer", *LINK_FLAGS]


def extension(name: str, source: Path) -> Extension:
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=[numpy.get_include()],
        extra_compile_args=FLAGS,
        extra_link_args=LINK_FLAGS,
    )


def compiled_sources() -> list[Path]:
    typed = [path.with_suffix(".py") for path in Path("ipm").rglob("*.pxd")]
    return sorted([*Path("ipm").rglob("*.pyx"), *filter(Path.exists, typed)])


def kernels(sources: list[Path]) -> list[Extension]:
    modules = [extension(".".join(path.with_suffix("").parts), path) for path in sources]
    modules.append(extension(SHARED_UTILITY, Path("ipm/_cython_utility.c")))
    return cythonize(
        modules,
        build_dir="build/cython",
        nthreads=os.cpu_count() if len(sources) > 4 else 0,
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_UTILITY,
    )


if __name__ == "__main__":
    setup(
        ext_modules=kernels(compiled_sources()),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
