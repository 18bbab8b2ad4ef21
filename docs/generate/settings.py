"""The table of the configuration's keys, from the comments of the default file."""

import re

from ddplink.workflow.config.layers import DEFAULT_FILE

from .markdown import table

_KEY = re.compile(r"((?:^(?:  )?# .*\n)*)^(  )?(\w+):(.*)", re.MULTILINE)


def configuration() -> str:
    """Return each key that has a comment above it, with its default and that comment."""
    rows, section = [], ""
    for comment, indent, key, default in _KEY.findall(DEFAULT_FILE.read_text(encoding="utf-8")):
        section = section if indent else key
        if meaning := " ".join(line.strip("# ") for line in comment.splitlines()):
            name = f"{section}.{key}" if indent else key
            rows.append([f"`{name}`", f"`{default.strip()}`" if default else "", meaning])
    return table(["Key", "Default", "Meaning"], rows, text_columns=3)
