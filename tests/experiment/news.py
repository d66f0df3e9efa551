"""What a training run reports."""

import re

from mosescompat.experiment.training import train


def steps_run(data, folder, settings):
    """Train, and name the steps that were not up to date."""
    news = []
    train(data, folder, settings, news.append)
    return re.findall(r"\] (.*): [\d.]+ s", "\n".join(news))
