"""Prints the folder, below the given prefix, in which this Python looks for packages."""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1]).resolve()
usual = Path("lib", f"python{sys.version_info.major}.{sys.version_info.minor}", "site-packages")
searched = [Path(folder) for folder in site.getsitepackages()]
own = [folder for folder in searched if folder.is_relative_to(prefix / "lib")]
print(own[0].relative_to(prefix) if own else usual)
