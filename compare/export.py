"""The tables of a result, as files."""

import pandas as pd

from ..sources.store.csv_files import as_text


def table_as_csv(table: pd.DataFrame) -> str:
    """CSV text, in which no designation can run as a spreadsheet's formula."""
    if "designation" in table:
        table = table.assign(designation=table["designation"].map(as_text))
    return table.to_csv(index=False, lineterminator="\n")
