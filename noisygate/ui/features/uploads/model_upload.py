"""A file that may hold a model, with how far it was understood, so that the user can put that right."""

from dataclasses import dataclass

from noisygate.formats.imported import Imported
from noisygate.formats.imports import is_table, read_model
from noisygate.formats.q_matrix import MatrixLayout, build, find_sheet, lay_out
from noisygate.formats.tables.sheets import Sheet
from noisygate.ui.core.upload import Upload


@dataclass
class ModelUpload(Upload[Imported]):
    """`sheet` and `layout` are there as far as reading a table got, also when it then failed."""

    sheet: Sheet | None = None
    layout: MatrixLayout | None = None

    def refresh(self) -> None:
        self.read(self._model, depends_on=self.roles)

    def _model(self, **choices: str) -> Imported:
        self.sheet = self.layout = None
        given = choices.get
        if not is_table(self.name):
            return read_model(
                self.data, self.name, encoding=given("encoding"), states=given("states"), order=given("order")
            )
        roles = [*filter(None, [given("role")]), *self.roles]
        self.sheet = find_sheet(self.data, self.name, given("sheet"), given("encoding"))
        self.layout = lay_out(self.sheet, given("rows"), given("headings"), roles)
        return build(self.layout, self.name, cells=given("cells"), zeros=given("zeros"))
