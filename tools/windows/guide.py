"""The therapist's guide as HTML, with its pictures and every page that it leads to."""

import html
import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from tools.windows.host import SetupError

FIRST_PAGE = Path("docs", "therapist-guide.md")  # it links to its translation

_PAGE = """<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} - Neurorocket</title>
<style>
body {{ font: 17px/1.5 "Segoe UI", sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em }}
img {{ max-width: 100% }}
table {{ border-collapse: collapse }}
th, td {{ border: 1px solid #ccd; padding: .3em .6em; text-align: left; vertical-align: top }}
td img {{ width: 15em; max-width: none; display: block }}
@media print {{ body {{ font-size: 11pt; margin: 0 }} }}
pre {{ background: #f3f3f9; padding: .8em; overflow-x: auto }}
</style>
{body}</html>
"""


def write_guide(root: Path, folder: Path) -> None:
    """Follows the links from the first page. Files keep their places relative to `root`."""
    root = root.resolve()
    waiting, seen = [root / FIRST_PAGE], {root / FIRST_PAGE}
    while waiting:
        source = waiting.pop()
        target = folder / source.relative_to(root)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.suffix != ".md":
            shutil.copyfile(source, target)
            continue
        language = Path(source.stem).suffix.removeprefix(".") or "en"  # as in guide.pt-BR.md
        page, links = _render(source.read_text(encoding="utf-8"), language)
        target.with_suffix(".html").write_text(page, encoding="utf-8")
        for link in links:
            linked = (source.parent / link).resolve()
            if not (linked.is_file() and linked.is_relative_to(root)):
                raise SetupError(f"{source} links to {link}, which is no file of the project.")
            if linked not in seen:
                seen.add(linked)
                waiting.append(linked)


def _render(text: str, language: str) -> tuple[str, list[str]]:
    """A page, and the files that it links to."""
    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(text)
    headings, links = [], []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            headings.append(heading := tokens[index + 1].content)
            token.attrSet("id", re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-"))
        links += [link for child in token.children or () if (link := _relink(child))]
    body = markdown.renderer.render(tokens, markdown.options, {})
    title = html.escape("".join(headings[:1]))
    return _PAGE.format(language=language, title=title, body=body), links


def _relink(token: Token) -> str:
    """Points a link to a Markdown page at its HTML. Returns the local file named, if any."""
    key = "src" if token.type == "image" else "href"
    address = urlsplit(str(token.attrGet(key) or ""))
    if address.scheme or address.netloc or not address.path:
        return ""
    token.attrSet(key, address._replace(path=re.sub(r"\.md$", ".html", address.path)).geturl())
    return unquote(address.path)
