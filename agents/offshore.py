"""The offshore test fishery, which samples the run some days before it reaches the districts."""

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.messages import BAY, IndexReading
from bristolbay.agents.post import Inbox, Post
from bristolbay.world.arrays import Array


def offshore_boat(clock: Clock, post: Post, managers: Inbox, readings: Array) -> Process:
    for day, index in enumerate(readings):
        yield clock.at(day, Phase.COUNT)
        post.send(IndexReading(day, BAY, index), managers)
