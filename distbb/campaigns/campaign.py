"""A campaign while it runs: what it hands out, and what it does with the news that comes back."""

from dataclasses import dataclass, field
from typing import Protocol

from distbb.campaigns.execute import Assignment, News, Saved
from distbb.campaigns.record import Row
from distbb.campaigns.signals import Stop
from distbb.campaigns.stock import Stock
from distbb.campaigns.sweep import Sweep
from distbb.model.options import Checkpoint


@dataclass(frozen=True, kw_only=True)
class Options:
    """The flags of the same names."""

    workers: int | None = None
    address: str | None = None
    use_idle_cores: bool = False
    checkpoint_interval: float = Checkpoint.interval


class Audience(Protocol):
    def add(self, row: Row) -> None:
        """A sitting has ended, or a run has been given more time."""

    def follow(self, news: News) -> None: ...


@dataclass(frozen=True)
class Campaign:
    stock: Stock
    options: Options
    audience: Audience
    stop: Stop = field(default_factory=Stop)

    def assign(self, sweep: Sweep, workers: int, is_remote: bool) -> Assignment:
        past = self.stock.past_of(sweep, with_checkpoint=is_remote)
        folder = None if is_remote else self.stock.store.checkpoints
        return Assignment(sweep, workers, folder, self.options.checkpoint_interval, past)

    def hear(self, news: News) -> None:
        self.audience.follow(news)
        if news.saved:
            self.stock.note(news.saved)
        self.stock.save()

    def keep(self, saved: Saved) -> None:
        self.stock.note(saved)
        self.audience.add(saved.row)
