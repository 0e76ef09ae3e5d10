"""Files as each release wrote them. They must open in every later one."""

from pathlib import Path

STORED = Path(__file__).parent
