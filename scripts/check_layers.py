"""Fail if src/ breaks the order of docs/architecture.md or needs too new a standard library.

Fail too if Python's modules form a circle.
"""

import graphlib
import re
import sys
from pathlib import Path

project = Path(__file__).parent.parent
layers = re.findall(r"^\| `src/(\w+)` \|", (project / "docs/architecture.md").read_text(), re.M)
faults = []
for path in sorted((project / "src").rglob("*.[ch]pp")):
    folder = path.relative_to(project / "src").parts[0]
    allowed = ["boxwin", *layers[: layers.index(folder) + 1]] if folder in layers else []
    faults += [
        f"{path.relative_to(project)} may not include from {included}/"
        for included in re.findall(r'^#include "(\w+)/', path.read_text(), re.M)
        if included not in allowed
    ]
    if re.search(r"std::ranges::\w+\(", path.read_text()):
        faults.append(f"{path.relative_to(project)} uses a range algorithm, which libc++ 14 lacks")

package = project / "python/boxwin"
modules = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in package.rglob("*.py")
}
imports = {
    name: {
        f"{parent}.{item}" if f"{parent}.{item}" in modules else parent
        for parent, items in re.findall(r"from (boxwin\S*) import (.*)", path.read_text())
        for item in items.split(", ")
        if item != "_core"
    }
    for name, path in modules.items()
}
try:
    graphlib.TopologicalSorter(imports).prepare()
except graphlib.CycleError as error:
    faults.append(f"these modules import each other: {error.args[1]}")
sys.exit("\n".join(faults) or None)
