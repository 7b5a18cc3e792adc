"""An option, declared once for the `fit` command, the notebook's parameters and the upload form."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal


@dataclass(frozen=True)
class Option:
    """`label` heads a field of the form, and `help` is one short sentence for all three.

    A "list" is text that may be given several times. A "choice" defaults to the first of its
    `choices`. `names` says what in the user's file the text names, so that a form can offer a menu.
    """

    name: str
    kind: Literal["text", "list", "number", "choice", "switch"]
    label: str
    help: str
    _: KW_ONLY
    choices: tuple[str, ...] = ()
    metavar: str = ""
    placeholder: str = ""  # what an empty field of the form stands for
    names: Literal["", "sheet", "column", "value"] = ""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def default(self) -> str | bool | None:
        if self.kind == "choice":
            return self.choices[0]
        return None if self.kind == "number" else False if self.kind == "switch" else ""
