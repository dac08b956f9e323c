"""An assignment in a cost table's labels, as `--output` saves it, read back as a shuffle."""

import csv
import re

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.read import Read
from shufflesearch.model.shuffles.shuffle import Shuffle, completed, with_read


def is_assignment(text: str) -> bool:
    return bool(re.match(r'.*[,;\t]"?value"?\n', text))


def shuffle_of_assignment(text: str, table: Tensor) -> Shuffle:
    header, *lines = text.split("\n")
    mark = header.rstrip('"').removesuffix("value").rstrip('"')[-1]
    rows = [(k, row) for k, row in enumerate(csv.reader(lines, delimiter=mark), 2) if any(row)]
    if len(rows) != min(table.shape) or any(len(row) != table.d + 1 for _, row in rows):
        raise InputError(
            f"an assignment has {min(table.shape)} rows, each of {table.d} labels and a value"
        )
    permutations = []
    for i, (side, length) in enumerate(zip(table.sides, table.shape, strict=True)):
        places = {str(label): k for k, label in enumerate(side.labels or range(1, length + 1))}
        used = []
        for line, row in rows:
            label = row[i].strip() if row[i].strip() in places else row[i].removeprefix("'")
            if label not in places:
                raise InputError(
                    f"line {line}: {quoted(label)} is not in the table, or is used twice"
                )
            used.append(places.pop(label))
        permutations.append(used)
    shuffle = Shuffle(completed(np.array(permutations), table.n) + 1)
    return with_read(shuffle, Read(f"an assignment of {len(rows):,} entries"))
