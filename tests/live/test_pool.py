import subprocess
import sys

ASKED_TOGETHER = """
import threading
from concurrent.futures import ThreadPoolExecutor
from wmm_dash.live.pool import shared_pool

together = threading.Barrier(8)

def ask(_):
    together.wait(60)
    return shared_pool()

with ThreadPoolExecutor(8) as askers:
    print(len(set(askers.map(ask, range(8)))))
"""


def test_threads_that_ask_at_the_same_moment_get_the_same_pool():
    assert subprocess.check_output([sys.executable, "-c", ASKED_TOGETHER], text=True).strip() == "1"
