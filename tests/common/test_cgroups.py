import math
import os

import pytest

from wmm_dash.common import cgroups, memory, threads
from wmm_dash.dynamics._engines.base import _helpers
from wmm_dash.studies.workers import workers_within

V2 = "30 20 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw"
GIB = 2**30


def v1(top):
    return (
        f"31 20 0:27 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
        f"32 20 0:28 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
        "33 20 0:29 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw"
    )


def v1_files(group, quota, size):
    return {
        f"cpu,cpuacct/{group}/cpu.cfs_quota_us": quota,
        f"cpu,cpuacct/{group}/cpu.cfs_period_us": 100_000,
        f"memory/{group}/memory.limit_in_bytes": size,
    }


def v2_files(group, quota, size):
    return {f"./{group}/cpu.max": f"{quota} 100000", f"./{group}/memory.max": size}


def v1_groups(path):
    return f"5:cpuset:/other\n4:memory:{path}\n3:cpu,cpuacct:{path}\n0::/"


@pytest.fixture
def system(tmp_path, monkeypatch):
    monkeypatch.setattr(cgroups, "_ROOT", tmp_path)

    def system(groups, mounts, files):
        texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        texts["proc/self/cgroup"] = groups
        texts["proc/self/mountinfo"] = f"20 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mounts}"
        for name, text in texts.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return system


LAYOUTS = {
    "v2 container": ("0::/", V2, v2_files("", 150_000, GIB)),
    "v2 ancestors": (
        "0::/a/b/c",
        V2,
        v2_files("a", 150_000, 4 * GIB) | v2_files("a/b", 400_000, GIB) | v2_files("a/b/c", "max", "max"),
    ),
    "v2 own group, not its sibling": (
        "0::/a/b:c",
        V2,
        v2_files("a", 800_000, 4 * GIB) | v2_files("a/b:c", 150_000, GIB) | v2_files("a/d", 1000, 1000),
    ),
    "v1 ancestors": (
        v1_groups("/job/step"),
        v1("/"),
        v1_files("job", 150_000, GIB) | v1_files("job/step", -1, 2**63 - 4096) | v1_files("other", 1000, 1),
    ),
    "v1 container": (v1_groups("/docker/1"), v1("/docker/1"), v1_files("", 150_000, GIB)),
    "v1 inside a container": (
        v1_groups(r"/a\x2db/app"),
        v1(r"/a\134x2db"),
        v1_files("", 400_000, 4 * GIB) | v1_files("app", 150_000, GIB),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_tightest_limit_of_the_group_and_its_ancestors_holds(layout, system):
    system(*LAYOUTS[layout])
    assert (cgroups.cpu_quota(), cgroups.memory_limit()) == (1.5, GIB)


@pytest.mark.parametrize("layout", [None, ("0::/", V2, v2_files("", "max", "max")), ("nonsense", "?", {})])
def test_absent_or_unreadable_limits_are_no_limits(layout, system):
    if layout:
        system(*layout)
    assert cgroups.cpu_quota() == cgroups.memory_limit() == math.inf


@pytest.mark.parametrize(("quota", "cores"), [(20_000, 1), (250_000, 3), ("max", 64)])
def test_workers_and_memory_follow_the_limits(quota, cores, system, monkeypatch):
    system("0::/a/b", V2, v2_files("a", quota, 2**28))
    monkeypatch.setattr(threads, "_quota", cgroups.cpu_quota)
    monkeypatch.setattr("psutil.Process.cpu_affinity", lambda _: range(64), raising=False)
    assert workers_within(2**40) == cores
    assert _helpers.__wrapped__(0)._max_workers == max(1, cores - 1)
    assert memory.installed.__wrapped__() == 2**28


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_a_process_that_is_pinned_to_one_core_gets_one_worker():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert workers_within(2**40) == 1
    finally:
        os.sched_setaffinity(0, allowed)
