from collections import deque
from contextlib import closing

import psutil

from distbb.drivers.ray.tasks.pool import run_tasks
from tests.drivers import tasks
from tests.drivers.runs import assert_optimal


class Refilling:
    def __init__(self, numbers):
        self.waiting, self.drawn = deque(numbers), []

    def __iter__(self):
        return self

    def __next__(self):
        if not self.waiting:
            raise StopIteration
        self.drawn.append(self.waiting.popleft())
        return self.drawn[-1]


def test_results_add_arguments_and_failures_stop_nothing():
    before = set(psutil.Process().children(recursive=True))
    numbers, values = Refilling(range(8)), {}
    for index, value in run_tasks(tasks.square, numbers, workers=2, address="local"):
        assert len(numbers.drawn) <= len(values) + 2
        values[numbers.drawn[index]] = value
        if len(values) == 8:
            numbers.waiting.append(10)
    assert repr(values.pop(3)) == "ValueError('three')"
    assert "died" in str(values.pop(5))
    assert values == {number: number**2 for number in (0, 1, 2, 4, 6, 7, 10)}
    assert set(psutil.Process().children(recursive=True)) <= before


def test_a_solve_in_a_task_uses_the_cpus_that_the_task_holds(tmp_path):
    results = run_tasks(tasks.solve_on_two_workers, [tmp_path], workers=2, address="local", cpus_each=2)
    with closing(results):
        _, result = next(results)
    assert_optimal(result)
    assert result.stats.workers == 2
