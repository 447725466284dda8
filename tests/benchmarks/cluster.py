"""A Dask cluster on loopback, with one thread a worker, beside one thread with no cluster.

``python -m tests.benchmarks.cluster`` prints its own table, as it also reports repeated work:
the workers' CPU time over that of the single thread.
"""

import os
import sys
from time import perf_counter, process_time

import networkx as nx

import symrel as sr
from symrel.examples import backbone, grid
from tests.benchmarks.bench_connectivity import warm
from tests.benchmarks.harness import agree, shuffled
from tests.flow_oracle import with_capacity


def value(net):
    return lambda pool: sr.reliability(net).evaluate(p=0.9, executor=pool)


def residues(pool):
    return sr.reliability(shuffled(grid(11))[0]).polynomial(executor=pool)


def pairs(pool):
    return sr.capacity_index(with_capacity(backbone("nobel-eu"), 1)).evaluate(p=0.9, executor=pool)


def samples(pool):
    return sr.sample_reliability(grid(30), q=1.6e-5, executor=pool)


JOBS = {
    "Sub-networks: 14 x 14 grid": value(shuffled(grid(14))[0]),
    "Sub-networks: random 4-regular, 48 nodes": value(nx.random_regular_graph(4, 48, seed=2)),
    "Residues: polynomial of the 11 x 11 grid": residues,
    "Node pairs: capacity index of nobel-eu": pairs,
    "Sample batches: 30 x 30 grid": samples,
}


def load_kernels():
    warm(polynomial=True)
    sr.sample_reliability(grid(3), q=1e-3, samples=2000)


def main():
    from distributed import LocalCluster

    workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    os.environ["SYMREL_THREADS"] = "1"
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    right = True
    with LocalCluster(n_workers=workers, **options) as cluster, cluster.get_client() as client:
        load_kernels()
        client.run(load_kernels)
        print(f"\n### Cluster\n\n| Case | One thread | {workers} workers | Speed-up | Work |")
        print("|---" * 5 + "|")
        for name, job in JOBS.items():
            start, spent = perf_counter(), process_time()
            alone = job(None)
            middle, spent = perf_counter(), process_time() - spent
            before = sum(client.run(process_time).values())
            spread = job(client.get_executor(pure=False))
            one, many = middle - start, perf_counter() - middle
            work = (sum(client.run(process_time).values()) - before) / spent
            right &= (same := agree(alone, spread, 1e-11))
            cells = f"{one:.3g} s | {many:.3g} s | {one / many:.2f}x | {work:.2f}x"
            print(f"| {name}{'' if same else ' WRONG'} | {cells} |", flush=True)
    return 0 if right else 1


if __name__ == "__main__":
    sys.exit(main())
