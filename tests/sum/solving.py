import distbb


def solve(points, k, **settings):
    """By branch and price alone, in this process, unless the settings say otherwise."""
    settings = {"strategy": distbb.Strategy(method="cover"), "workers": 1, **settings}
    return distbb.solve(points, k, objective="sum", **settings)
