"""Edits workbooks in LibreOffice. It runs under a Python that has `uno`, and so stands alone.

Each line of its input is a job in JSON, and each line of its output is what that job found.
Rows and columns are counted from 1, and an area is its top, left, bottom and right.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.table import TableSortField

CONTENTS = 1 | 2 | 4 | 16  # numbers, dates, text and formulas
SECONDS_TO_START = 90


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Editor:
    def __init__(self, sheet):
        self.sheet = sheet

    def cells(self, area):
        top, left, bottom, right = area
        return self.sheet.getCellRangeByPosition(left - 1, top - 1, right - 1, bottom - 1)

    def cell(self, row, column):
        return self.sheet.getCellByPosition(column - 1, row - 1)

    def insert_row(self, row):
        self.sheet.Rows.insertByIndex(row - 1, 1)

    def delete_row(self, row):
        self.sheet.Rows.removeByIndex(row - 1, 1)

    def insert_column(self, column):
        self.sheet.Columns.insertByIndex(column - 1, 1)

    def delete_column(self, column):
        self.sheet.Columns.removeByIndex(column - 1, 1)

    def type(self, row, column, value):
        if isinstance(value, str):
            self.cell(row, column).String = value
        else:
            self.cell(row, column).Value = value

    def enter(self, row, column, text):
        """As from the keyboard, so that 9% and 4/1/2027 become numbers."""
        self.cell(row, column).FormulaLocal = text

    def formula(self, row, column, text):
        """As LibreOffice spells it: =SUM($Costs.A1;2)."""
        self.cell(row, column).Formula = text

    def paste(self, row, column, values):
        """Down a column. None clears its cell."""
        area = row, column, row + len(values) - 1, column
        self.cells(area).setDataArray(tuple(("" if it is None else it,) for it in values))

    def clear(self, area):
        self.cells(area).clearContents(CONTENTS)

    def copy(self, area, row, column):
        self.sheet.copyRange(self.cell(row, column).CellAddress, self.cells(area).RangeAddress)

    def cut(self, area, row, column):
        self.sheet.moveRange(self.cell(row, column).CellAddress, self.cells(area).RangeAddress)

    def rename(self, name):
        self.sheet.Name = name

    def sort(self, area, column, ascending):
        field = TableSortField(Field=column - area[1], IsAscending=ascending)
        fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
        self.cells(area).sort(properties(SortFields=fields, ContainsHeader=False))

    def shown(self):
        cursor = self.sheet.createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.RangeAddress
        return self.cells((1, 1, end.EndRow + 1, end.EndColumn + 1)).getDataArray()


class BookEditor:
    """For the steps that name no sheet."""

    def __init__(self, document):
        self.document = document

    def add_sheet(self, name, position):
        self.document.Sheets.insertNewByName(name, position)

    def remove_sheet(self, name):
        self.document.Sheets.removeByName(name)

    def calculate(self):
        self.document.calculateAll()


def run(desktop, job):
    url = Path(job["path"]).as_uri()
    document = desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
    try:
        document.enableAutomaticCalculation(False)
        for sheet, action, *arguments in job["steps"]:
            editor = Editor(document.Sheets.getByName(sheet)) if sheet else BookEditor(document)
            getattr(editor, action)(*arguments)
        document.enableAutomaticCalculation(True)
        if job["save_as"]:
            as_xlsx = properties(FilterName="Calc MS Excel 2007 XML")
            document.storeToURL(Path(job["save_as"]).as_uri(), as_xlsx)
        return {name: Editor(document.Sheets.getByName(name)).shown() for name in job["read"]}
    finally:
        document.close(True)


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    deadline = time.monotonic() + SECONDS_TO_START
    while True:
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        except NoConnectException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


def main(program):
    pipe = f"nwrates{os.getpid()}"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        options = ["--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
        own_profile = f"-env:UserInstallation={Path(profile).as_uri()}"
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        with subprocess.Popen([program, own_profile, *options], **quiet):
            desktop = connect(pipe)
            try:
                for line in sys.stdin:
                    print(json.dumps(run(desktop, json.loads(line))), flush=True)
            finally:
                desktop.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
