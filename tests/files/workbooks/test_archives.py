import bz2
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from odf import opendocument
from scipy import sparse
from tables import table_of, values_of

import shufflesearch as ss

FRAME = pd.DataFrame({"a": [1, 2], "b": [2, 1]})


def zipped(*names):
    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            for name in names:
                archive.writestr(name, "1,2\n2,1")

    return write


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda file: np.savez(file, np.eye(2)), r"\.npz archive.*numpy\.save"),
        (lambda file: np.savez_compressed(file, a=[1], b=[2]), r"\.npz archive.*numpy\.save"),
        (lambda file: sparse.save_npz(file, sparse.eye_array(2)), r"\.npz archive.*load_npz"),
        (zipped("costs.csv"), "zip archive of 'costs.csv'.*unpack"),
        (zipped("costs.xlsx"), "zip archive of 'costs.xlsx'.*unpack"),
        (zipped(), "empty zip archive"),
        (zipped("[Content_Types].xml", "word/document.xml"), "a document, but no workbook"),
        (zipped("Index/Document.iwa"), "a document, but no workbook"),
        (opendocument.OpenDocumentText().write, "a document, but no workbook"),
        (FRAME.to_parquet, "Parquet"),
        (FRAME.to_feather, "Arrow"),
        (lambda file: file.write(bz2.compress(b"1,2\n2,1")), "compressed"),
        (lambda file: file.write(lzma.compress(b"1,2\n2,1")), "compressed"),
    ],
    ids=range(13),
)
def test_other_formats_are_named(saved, write, message):
    write(file := io.BytesIO())
    path = saved(file.getvalue(), "input")
    for read in (table_of, values_of, ss.read_shuffle, lambda path: ss.average("f_max", path, 2)):
        with pytest.raises(ss.InputError, match=message):
            read(path)
