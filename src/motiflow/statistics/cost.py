"""For the sizing of jobs."""

from motiflow.nulls.settings import seconds_to_draw

__all__ = ["seconds_to_draw"]
