from contextlib import ExitStack, closing

import pytest

from tests.drivers.runs import Run


@pytest.fixture
def start(tmp_path):
    """Starts paced searches, and ends whatever is left of them."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(closing(Run(tmp_path, **options)))
