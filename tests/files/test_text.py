import os

import pytest

import shufflesearch as ss
from shufflesearch.model.sizes import MAX_FILE_BYTES


def test_a_file_past_the_size_limit_is_refused(saved):
    path = saved("")
    os.truncate(path, MAX_FILE_BYTES + 1)
    with pytest.raises(ss.InputError, match="128 MiB"):
        ss.read_shuffle(path)
