"""Writes the type stub of the methods that sunward._questions makes from the engine's list."""

import sys
import textwrap
from pathlib import Path

from sunward import _engine
from sunward._options import description_of, python_name, signature_of

lines = [
    "from sunward._options import Value, Values",
    "from sunward._results import Answer",
    "",
    "class Questions:",
    "    def ask(self, question: str, /, **options: Values) -> Answer: ...",
]
for question in _engine.questions():
    if question.name == "layer":
        continue
    signature = str(signature_of(question)).replace("'", "").replace("= None", "= ...")
    lines.append(f"    def {python_name(question.name)}{signature}:")
    lines.append(textwrap.indent(f'"""{description_of(question)}"""', 8 * " "))
Path(sys.argv[1]).write_text("\n".join(lines) + "\n", encoding="utf-8")
