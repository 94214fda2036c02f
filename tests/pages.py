"""Reading a report back, as a browser would parse it."""

import base64
import gzip
import json
import re
from html.parser import HTMLParser

import pandas as pd


class Page(HTMLParser):
    """A report's tags, its attributes as (tag, name, value), and the text that a reader sees."""

    def __init__(self, folder):
        super().__init__()
        self.source = (folder / "report.html").read_text("utf-8")
        self.tags, self.attributes, self._parts = [], [], []
        self.feed(self.source)
        self.text = " ".join("".join(self._parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += [(tag, name, value) for name, value in attrs]
        if tag in ("td", "th"):
            self._parts.append(" ")

    def handle_data(self, data):
        if not self.cdata_elem:
            self._parts.append(data)

    def values(self, tag, name):
        return [value for *key, value in self.attributes if key == [tag, name]]

    @property
    def first_screen(self):
        return self.text[: self.text.index("The paper is Del Vigna")]

    def table(self, name):
        """A table of the data that the page's search is given."""
        packed = re.search(r'id="catalogue">([^<]*)<', self.source)[1]
        columns = json.loads(gzip.decompress(base64.b64decode(packed)))[name]
        for key, column in columns.items():
            if isinstance(column, dict):
                columns[key] = pd.Categorical.from_codes(column["codes"], column["levels"]).astype(object)
        return pd.DataFrame(columns)

    def noted_impactors(self):
        """A row to each note, with its impactor and the name of its object."""
        rows = self.table("notes").join(self.table("impactors"), on="row")
        return rows.join(self.table("objects")["designation"], on="object")


def summary(folder):
    return json.loads((folder / "report.json").read_bytes())
