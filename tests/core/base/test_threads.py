from concurrent.futures import ThreadPoolExecutor

import pytest

from adaptlab.base import threads


def blas_threads():
    return {each["num_threads"] for each in threads._blas.info() if each["user_api"] == "blas"}


def test_any_thread_can_limit_blas_after_another_has():
    def limited():
        with threads.one_blas_thread():
            return blas_threads()

    if (usual := blas_threads()) <= {1}:
        pytest.skip("BLAS has only one thread here")
    with ThreadPoolExecutor(1) as pool:
        assert [limited(), pool.submit(limited).result(), limited()] == [{1}] * 3
    assert blas_threads() == usual
