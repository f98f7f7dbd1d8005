"""Fail if a folder of src/ includes one below it in the table of docs/architecture.md."""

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
sys.exit("\n".join(faults) or None)
