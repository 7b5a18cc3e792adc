"""The first screen of an answer as HTML. Styles are inline: a notebook has no sheet of ours."""

from html import escape

from reliability_lib.growth._screen import Brief, Table, Text

_WARNING = "border-left: 4px solid #d55e00; padding: .1em .8em; margin: .3em 0"
_TABLE = "width: auto; margin: .2em 0 0 1em; font-size: inherit; table-layout: auto"
_CELL = "text-align: left; vertical-align: top; border: 0; padding: 0 1.5em 0 0"


def as_html(brief: Brief) -> str:
    """Return the brief's paragraphs, and then the warnings for which a terminal has no room."""
    paragraphs = ["".join(map(_item, items)) for items in brief.paragraphs]
    paragraphs.append("".join(map(warning_as_html, brief.other_warnings)))
    return "".join(f'<div style="margin: 0 0 .8em">{each}</div>' for each in paragraphs if each)


def warning_as_html(warning: str) -> str:
    return f'<p style="{_WARNING}"><b>Warning:</b> {escape(warning)}</p>'


def _item(item: Text | Table) -> str:
    if isinstance(item, Table):
        return _table(item)
    if item.style == "warning":
        return warning_as_html(item.words)
    words = f"<b>{escape(item.words)}</b>" if item.style == "answer" else escape(item.words)
    return f'<p style="margin: 0">{words}</p>'


def _table(table: Table) -> str:
    rows = ""
    for place, row in enumerate(table.rows):
        tag = "th" if table.headed and place == 0 else "td"
        cells = "".join(f'<{tag} style="{_CELL}">{escape(cell)}</{tag}>' for cell in row)
        rows += f'<tr style="background: none">{cells}</tr>'
    return f'<table style="{_TABLE}">{rows}</table>'
