"""Reading a report back, as a browser would parse it."""

import json
from html.parser import HTMLParser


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


def summary(folder):
    return json.loads((folder / "report.json").read_bytes())
