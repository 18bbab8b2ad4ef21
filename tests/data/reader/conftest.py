import openpyxl
import pytest


@pytest.fixture(scope="session")
def workbook():
    """Saves rows as a workbook. `change` is given the sheet first."""

    def save(path, rows, change=None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        if change:
            change(book.active)
        book.save(path)
        return path

    return save
