import pyarrow.parquet as pq

import distbb

POINTS = distbb.generate("uniform", m=9, n=2)  # those of `tiny`


def tiny(solve="k = 2", instances=""):
    return f'[solve]\n{solve}\n[[instances]]\ngenerate = "uniform"\nm = 9\nn = 2\n{instances}\n'


def stored(folder="out"):
    return pq.read_table(f"{folder}/runs").to_pylist()
