"""Validate configuration, tables and scenarios."""

import argparse

from .. import startup
from .settings import add_settings, settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_settings(parser)


def main(arguments: argparse.Namespace) -> int:
    startup.import_xarray()
    from ..check import check
    from ..config import configuration

    check(configuration(settings(arguments)))
    print("No problems found.")
    return 0
