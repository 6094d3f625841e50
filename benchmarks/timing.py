"""Times rivals in turn, so that a busy moment of the machine slows them alike."""

import time
from functools import partial

import numpy as np

import wmm_dash as wmm

STEPS, S = 30, 0.7


def seconds(*jobs, rounds, clock=time.perf_counter):
    """Times shaped (jobs, rounds). A job does its set-up and returns what to time."""
    times = np.empty((len(jobs), rounds))
    for round_ in range(rounds):
        for number, job in enumerate(jobs):
            work = job()
            start = clock()
            work()
            times[number, round_] = clock() - start
    return times


def ratio(job, other, rounds):
    """The median over the rounds of one job's time divided by the other's."""
    one, two = seconds(job, other, rounds=rounds)
    return np.median(one / two)


def start(network, replicas=None):
    return wmm.BetaMixture.preset("uniform").sample(network.size, seed=1, replicas=replicas)


def repeated(action, times=STEPS):
    def work():
        for _ in range(times):
            action()

    return work


def yardstick(network, replicas=None):
    """The job of 30 products W @ x, or W @ X with a column for each replica."""
    weights, x = network.to_scipy(normalise=True), np.ascontiguousarray(start(network, replicas).T)
    return lambda: repeated(lambda: weights @ x)


def stepping(network, replicas=None, threads=1, calls=STEPS):
    """The job of the first 30 steps, in this many calls of the public `step`."""
    x = start(network, replicas)
    wmm.Simulation(network, x, S, threads=threads).step()
    return lambda: repeated(
        partial(wmm.Simulation(network, x, S, threads=threads).step, STEPS // calls), calls
    )
