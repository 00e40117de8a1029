"""`hubflex book`: stage the executed pages, and render them with Jupyter Book."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml

from hubflex.book import layout, notebooks
from hubflex.book.reproduce import exhibits
from hubflex.book.sources import Files, digest, digests, environment
from hubflex.errors import HubflexError

READING_ORDER = ["index", "model", "inputs", "results", "claims"]


class RenderError(HubflexError):
    """Jupyter Book gave a warning or an error."""


def repository() -> dict[str, str] | None:
    """The book's address on GitHub, from the CI environment or a remote. Never a guess."""
    if name := os.environ.get("GITHUB_REPOSITORY"):
        server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
        branch = os.environ.get("GITHUB_BASE_REF") or os.environ.get("GITHUB_REF_NAME")
        return {"url": f"{server}/{name}", "branch": branch or "main"}
    if (layout.root() / ".git").exists() and shutil.which("git"):
        remotes = _git("remote", "get-url", "origin") + "\n" + _git("remote", "-v")
        pattern = r"(?:@|://)github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?(?:\s|$)"
        if found := re.search(pattern, remotes):
            branch = _git("branch", "--show-current") or _git("rev-parse", "HEAD")
            return {"url": f"https://github.com/{found[1]}", "branch": branch}
    return None


def _git(*arguments: str) -> str:
    command = ["git", "-C", str(layout.root()), *arguments]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def stage(pages: dict[Path, Files], only: list[str]) -> Files:
    """The source tree for Jupyter Book: all of the book, or only some of its folders."""
    root, files = layout.root(), {}
    shown = ("_static/", *(f"{chapter}/" for chapter in only)) if only else ("",)
    for name, content in layout.read_tree(root / "chapters").items():
        shared = name.endswith(".bib") or name == "references.md"
        if (shared or name.startswith(shown)) and not name.endswith(".ipynb"):
            if notebooks.is_notebook(name, content):
                executed = pages.get(root / "chapters" / name, {}).get("page.ipynb")
                name = name.removesuffix(".py") + ".ipynb"
                content = (
                    notebooks.page(content, executed) if executed else notebooks.paired(content)
                )
            files[f"chapters/{name}"] = content
    for folder in {path.parent for path in pages}:
        made = exhibits(
            [page for path, page in pages.items() if path.parent == folder], folder.name
        )
        files |= {f"{folder.relative_to(root).as_posix()}/{n}": made[n] for n in made}
    files |= {f"data/{name}": text for name, text in layout.read_tree(root / "data").items()}
    toc = _preview_toc(files) if only else layout.read_yaml("_toc.yml")
    settings = {"_config.yml": _config(files), "_toc.yml": toc}
    return files | {name: yaml.safe_dump(value).encode() for name, value in settings.items()}


def _config(files: Files) -> dict[str, Any]:
    config = layout.read_yaml("_config.yml")
    config["bibtex_bibfiles"] = [name for name in files if name.endswith(".bib")]
    if address := repository():
        config["repository"] = address
    else:
        config["launch_buttons"] = {"binderhub_url": ""}
        buttons = dict.fromkeys(["use_repository_button", "use_issues_button"], False)
        config["html"] = config.get("html", {}) | buttons
    return config


def _preview_toc(files: Files) -> dict[str, Any]:
    def position(page: str) -> tuple[bool, str, int]:
        folder, _, stem = page.rpartition("/")
        return folder == "chapters", folder, [*READING_ORDER, stem].index(stem)

    found = [re.fullmatch(r"(chapters/.*)\.(md|ipynb)", name) for name in files]
    first, *rest = sorted((match[1] for match in found if match), key=position)
    chapters = {"chapters": [{"file": page} for page in rest]} if rest else {}
    return {"format": "jb-book", "root": first, **chapters}


def render(pages: dict[Path, Files], html: Path, only: list[str]) -> str:
    """Render from scratch, unless nothing changed. A failure leaves the last book in place.

    Warnings are errors. A part of the book cannot link to the rest, so its warnings are returned.
    """
    files = stage(pages, only)
    stamp = digest(json.dumps([digests(files), environment(presentation=True)]).encode()).encode()
    if not only and (html / ".stamp").is_file() and (html / ".stamp").read_bytes() == stamp:
        return ""
    html.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".render-", dir=html.parent) as temporary:
        work = Path(temporary).resolve()
        layout.write_tree(work / "book", files)
        program = "from jupyter_book.cli.main import main; main()"
        command = [sys.executable, "-c", program, "build", "book", "--path-output", ".", "-q", "-n"]
        command += [] if only else ["-W", "--keep-going"]
        done = subprocess.run(command, cwd=work, capture_output=True, text=True)
        warnings = re.sub(r"\x1b\[[\d;]*m", "", done.stderr).replace(f"{work / 'book'}{os.sep}", "")
        if done.returncode:
            problems = warnings.split("Traceback (most recent call last)")[0].strip() or warnings
            raise RenderError(f"Jupyter Book did not render the book:\n{problems}")
        layout.write(work / "_build" / "html" / ".stamp", stamp)
        if html.exists():
            html.rename(work / "previous")
        (work / "_build" / "html").rename(html)
    return warnings.strip()
