"""Prepares the docstrings for reference.md, which must show no internal name. mkdocs.yml loads it."""

from contextlib import suppress
from typing import Any

import griffe


class PublicNames(griffe.Extension):
    def on_function(self, *, func: griffe.Function, **_: Any) -> None:
        """Annotations and constants have internal names. A docstring says what each parameter takes."""
        func.returns = None
        for parameter in func.parameters:
            parameter.annotation = None
            if isinstance(parameter.default, griffe.ExprName):
                with suppress(KeyError, griffe.AliasResolutionError):  # It is from another package.
                    parameter.default = func.module[parameter.default.name].value

    def on_attribute(self, *, attr: griffe.Attribute, **_: Any) -> None:
        attr.annotation = None

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """An example is set as code only under its heading."""
        if obj.docstring and "Examples\n" not in obj.docstring.value:
            obj.docstring.value = obj.docstring.value.replace("\n\n>>>", "\n\nExamples\n--------\n>>>", 1)
