import pyarrow.parquet as pq


def tiny(solve="k = 2", instances=""):
    return f'[solve]\n{solve}\n[[instances]]\ngenerate = "uniform"\nm = 9\nn = 2\n{instances}\n'


def stored(folder="out"):
    return pq.read_table(f"{folder}/runs").to_pylist()
