"""Has LibreOffice save the tables of clean/ with French and German number formats.

Run it in this folder with Debian's libreoffice-calc and python3-uno: /usr/bin/python3 save.py
It writes fr.xlsx and de.xlsx, and the tabs as they are shown to fr/ and de/.
"""
import csv
import datetime
import pathlib
import subprocess
import tempfile
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale

HERE = pathlib.Path.cwd()
FORMATS = {
    "fr": {"number": "#\u00a0##0,00", "money": "#\u00a0##0,00 [$€-40C]", "date": "JJ/MM/AAAA", "title": "NN J MMM AAAA", "hours": "[HH]:MM", "percent": "0%"},
    "de": {"number": "#.##0,000", "money": "#.##0,00 [$€-407]", "date": "TT.MM.JJ", "title": "NN, TT. MMMM JJJJ", "hours": "[HH]:MM:SS", "percent": "0,0%"},
}
TEXT_COLUMNS = {"code", "kind", "name", "site", "commodity", "from", "to"}


def typed(title, text, is_header):
    """Returns the kind of format and the value of a cell, or None for text."""
    if text[:4].isdigit() and text[4:5] == "-":
        return "title" if is_header else "date", (datetime.date.fromisoformat(text) - datetime.date(1899, 12, 30)).days
    if is_header or title in TEXT_COLUMNS or not text:
        return None
    if title.startswith("hours"):
        return "hours", float(text) / 24
    if title.endswith("percent"):
        return "percent", float(text) / 100
    return "money" if title.endswith("cost") else "number", float(text)


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def save(desktop, language):
    book = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, properties(Hidden=True))
    locale = Locale(language, language.upper(), "")
    formats = {}
    for kind, code in FORMATS[language].items():
        known = book.NumberFormats.queryKey(code, locale, False)
        formats[kind] = known if known >= 0 else book.NumberFormats.addNew(code, locale)
    (HERE / language).mkdir(exist_ok=True)
    # A CSV file gets the first tab, so each table is put in front.
    for path in sorted((HERE / "clean").glob("*.csv"), reverse=True):
        book.Sheets.insertNewByName(path.stem, 0)
        tab, rows = book.Sheets[0], list(csv.reader(path.open(encoding="utf-8")))
        for r, row in enumerate(rows):
            for c, text in enumerate(row):
                cell, number = tab.getCellByPosition(c, r), typed(rows[0][c], text, r == 0)
                if number:
                    cell.NumberFormat, cell.Value = formats[number[0]], number[1]
                else:
                    cell.String = text
        # Semicolons, double quotes, UTF-8, and cells as they are shown.
        book.storeToURL((HERE / language / path.name).as_uri(), properties(FilterName="Text - txt - csv (StarCalc)", FilterOptions="59,34,76,1,,0,false,true,true"))
    book.storeToURL((HERE / f"{language}.xlsx").as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
    book.close(True)


def connect(pipe):
    context = uno.getComponentContext()
    resolver = context.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", context)
    for _ in range(120):
        try:
            office = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
            return office.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", office)
        except NoConnectException:
            time.sleep(1)
    raise SystemExit("LibreOffice did not start")


with tempfile.TemporaryDirectory() as profile:
    PIPE = f"pipe,name={pathlib.Path(profile).name};urp;"
    with subprocess.Popen(["soffice", "--headless", f"--accept={PIPE}", f"-env:UserInstallation={pathlib.Path(profile).as_uri()}"]):
        DESKTOP = connect(PIPE)
        try:
            for each in FORMATS:
                save(DESKTOP, each)
        finally:
            DESKTOP.terminate()
