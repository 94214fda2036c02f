"""The tables of a result, as files."""

import pandas as pd

from ..sources.store.csv_files import as_text


def table_as_csv(table: pd.DataFrame) -> str:
    """CSV text, in which no name of an object, a file or a list can run as a spreadsheet's formula."""
    table = table.rename(columns=_kept_as_text)
    for index, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            table.isetitem(index, table.iloc[:, index].map(_kept_as_text).array)
    return table.to_csv(index=False, lineterminator="\n")


def _kept_as_text(cell: object) -> object:
    return as_text(cell) if isinstance(cell, str) else cell
