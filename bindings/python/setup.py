"""Builds the C library into the wheel, which then needs no .NET."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parents[2]


class BuildWithLibrary(build_py):
    def run(self) -> None:
        package = Path(self.build_lib, "spillover")
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        if shutil.which("dotnet") is None:
            raise SystemExit("Building spillover needs the .NET 10 SDK, and there is no dotnet on the PATH.")
        with tempfile.TemporaryDirectory() as published:
            command = ["dotnet", "publish", "bindings/c", "--use-current-runtime", "--disable-build-servers"]
            subprocess.run([*command, "-o", published], cwd=ROOT, check=True)
            for file in Path(published).iterdir():
                if file.suffix in (".so", ".dylib", ".dll"):
                    shutil.copy(file, package)


class HasLibrary(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """ctypes loads the library, so the wheel depends on the platform alone."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall("<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0],
    distclass=HasLibrary,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)
