"""Running what is missing from a campaign's folder."""

import logging
import time
from collections.abc import Sequence
from contextlib import suppress

from distbb.campaigns import sweep as sweeping
from distbb.campaigns.campaign import Campaign
from distbb.campaigns.execute import GATHER_SECONDS, News, sit
from distbb.campaigns.side_by_side import Batches
from distbb.campaigns.sweep import Sweep
from distbb.drivers.cores import usable_cores
from distbb.drivers.ray.tasks.pool import NoRay


def run_campaign(campaign: Campaign, retry_failed: bool = False, more_time: float | None = None) -> None:
    """The caller holds the store's lock. Every run has had the limits of its spec before any gets more."""
    stock = campaign.stock
    stock.tidy()
    is_granted = more_time is None or stock.is_giving(more_time)
    try:
        _run(stock.missing(retry_failed), campaign)
        if more_time and not is_granted and not campaign.stop:
            for row in stock.grant(more_time):
                campaign.audience.add(row)
            _run(stock.missing(), campaign)
    finally:
        stock.save()


def _run(missing: Sequence[Sweep], campaign: Campaign) -> None:
    options = campaign.options
    for cpus_each, sweeps in sweeping.by_workers(missing).items():
        if not campaign.stop and (options.address or (options.workers != 1 and len(sweeps) > 1)):
            batches = Batches(sweeps, campaign, cpus_each)
            try:
                batches.run()
            except NoRay as cause:
                advice = "" if options.use_idle_cores else ", and --use-idle-cores gives each a thread a core"
                logging.getLogger("distbb").warning(
                    "%s; the runs take turns in this process%s", cause, advice
                )
            sweeps = batches.left
        idle = (options.workers or usable_cores()) if options.use_idle_cores else 0
        _run_here(sweeps, campaign, max(cpus_each, idle))
        campaign.stock.save()


def _run_here(sweeps: Sequence[Sweep], campaign: Campaign, workers: int) -> None:
    def tell(news: News) -> bool:
        with suppress(OSError):  # not this run's failure; the next save raises it
            campaign.hear(news)
        return not campaign.stop

    saved_at = time.monotonic()
    for sweep in sweeps:
        while sweep.runs and not campaign.stop:
            saved = sit(campaign.assign(sweep, workers, is_remote=False), tell, campaign.stop)
            campaign.keep(saved)
            sweep = sweep.after(saved.row)
            if time.monotonic() - saved_at > GATHER_SECONDS:
                campaign.stock.save()
                saved_at = time.monotonic()
