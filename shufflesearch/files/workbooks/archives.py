"""Zip files that are no workbooks, though they begin as one does."""

from zipfile import ZipFile

from shufflesearch.errors import InputError, quoted

_NAMES_SHOWN = 3


def check_is_workbook(archive: ZipFile) -> None:
    """Refuse any other zip file, and say what it is."""
    names = [name for name in archive.namelist() if not name.endswith("/")]
    if "mimetype" in names:  # OpenDocument
        with archive.open("mimetype") as file:
            if b"spreadsheet" in file.read(100):
                return
    elif "content.xml" in names or any(map(_is_of_excel, names)):
        return
    if names and all(name.endswith(".npy") for name in names):
        is_sparse = "format.npy" in names and "data.npy" in names
        mend = (
            "load it in Python with scipy.sparse.load_npz, or save it as Matrix Market"
            if is_sparse
            else "save the one array as .npy, with numpy.save"
        )
        raise InputError(f"it is a .npz archive of NumPy arrays, which is not read; {mend}")
    if {"mimetype", "[Content_Types].xml"} & {*names} or any(n.endswith(".iwa") for n in names):
        raise InputError("it is a document, but no workbook in xlsx or ods; save the table as CSV")
    shown = ", ".join(map(quoted, names[:_NAMES_SHOWN])) + (", …" if names[_NAMES_SHOWN:] else "")
    raise InputError(f"it is a zip archive of {shown or 'no files'}, and no workbook; unpack it")


def _is_of_excel(name: str) -> bool:
    return name.lower().startswith("xl/") or name.lower().endswith(("workbook.xml", "workbook.bin"))
