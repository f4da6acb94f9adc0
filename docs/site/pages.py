"""A hook for MkDocs: the site takes each page from where it lies in the repository.

A link between two files therefore works on the site just as it does in a clone.
"""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files, set_exclusions

ROOT = Path(__file__).parents[2]
PUBLISHED = (
    "README.md",
    "CONTRIBUTING.md",
    "CITATION.cff",
    "LICENSE",
    "docs/**/*.md",
    "docs/**/*.png",
    "docs/site/*.css",
    "examples/*.*",
    "results/published/*/*.*",
    "tests/released/README.md",
)


def on_files(files: Files, config: Any) -> Files:
    of_the_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = (path.relative_to(ROOT) for pattern in PUBLISHED for path in sorted(ROOT.glob(pattern)))
    ours = [
        File(path.as_posix(), str(ROOT), config.site_dir, config.use_directory_urls)
        for path in paths
    ]
    set_exclusions(ours, config)
    return Files([*of_the_theme, *ours])


def on_page_content(html: str, **_: Any) -> str:
    """Keep a browser from breaking a line between a flag's dashes and its name."""
    return re.sub(r"<code>(--[\w-]+)", r'<code><span class="flag">\1</span>', html)
