"""Commands that say how an uploaded file is to be read, whether it holds a model or a class."""

from typing import Annotated, Any, Literal

from pydantic import Field

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.upload import Upload

GONE = "That file is no longer here. Choose it again."


class _AboutUpload(Command):
    upload: Literal["model", "class"]
    option: str

    def file(self, request: Request) -> Upload[Any]:
        upload = request.visit.upload if self.upload == "model" else request.workspace.upload
        if upload is None:
            raise FormatError(GONE)
        return upload


class Choose(_AboutUpload):
    """Answer a question about the file."""

    do: Literal["choose"]
    value: str

    def run(self, request: Request) -> None:
        self.file(request).choose(self.option, self.value)


class ArrangeTable(_AboutUpload):
    """Say how to read a table, with an option and a value as the command line has them."""

    do: Literal["arrange_table"]
    value: Annotated[str, Field(max_length=limits.LABEL_LENGTH)]

    def run(self, request: Request) -> None:
        self.file(request).arrange(self.option, self.value)


UploadCommand = Choose | ArrangeTable
