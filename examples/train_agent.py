"""Train a manager for Egegik by PPO, under the law, and try it against the built-in rules.

pip install "bristolbay[learning]" stable-baselines3
python examples/train_agent.py [STEPS]

The model is saved as egegik.zip. This file's rule then works in any command:

bristolbay play --rule Egegik=examples/train_agent.py:learned --set management.notice_days=1
"""

import sys
from functools import cache

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecEnv

import bristolbay as bb

LAW = {"regulations.special_areas": True, "management": {"opening_step": 12, "notice_days": 1}}
BAY, MODEL, FRESH_SEED = bb.scenario("realistic", LAW), "egegik.zip", 2026


def features(view):
    """Amounts span orders of magnitude, so the network is given their logs."""
    stock, (area,) = view.stocks["Egegik"], view.areas
    needed = 1 - (stock.count + stock.in_river) / stock.goal
    amounts = {
        key: getattr(stock, key) / stock.goal for key in ("in_river", "in_district", "to_come")
    }
    amounts["needed"] = np.maximum(needed, 0)
    return {key: np.log(each + 0.02) / 2 for key, each in amounts.items()} | {
        "day": view.day / 25 - 1,
        "share needed": needed.clip(-1, 1),
        "yesterday": area.hours_yesterday / 24,
        "today": area.hours_announced[0] / 24,
        "efficiency": np.log(stock.efficiency),
    }


class Batch(VecEnv):
    """Stable-Baselines3 has a vector interface of its own, which this gives to ours."""

    def __init__(self, env):
        self.env = env
        super().__init__(env.num_envs, env.single_observation_space, env.single_action_space)

    def reset(self):
        return self.env.reset(seed=1)[0]

    def step_async(self, actions):
        self.actions = actions

    def step_wait(self):
        observation, reward, ended, _, _ = self.env.step(self.actions)
        if ended.all():
            observation = self.env.reset()[0]
        return observation, reward, ended, [{}] * self.num_envs

    def get_attr(self, name, indices=None):
        return [getattr(self.env, name)] * self.num_envs

    set_attr = env_method = env_is_wrapped = close = None  # PPO does not call these.


def train(steps):
    env = Batch(bb.environment(BAY, "Egegik", num_envs=1000, features=features))
    model = PPO(
        "MlpPolicy",
        env,
        learning_rate=lambda left: 2e-3 * left,
        n_steps=BAY.season.fishing_days,
        batch_size=1000,
        n_epochs=3,
        gamma=1.0,
        gae_lambda=0.8,
        policy_kwargs={"log_std_init": -0.5},
        seed=1,
    )
    model.learn(steps).save(MODEL)


@cache
def trained():
    return PPO.load(MODEL)


def policy(observations):
    return trained().predict(observations, deterministic=True)[0]


learned = bb.environment(BAY, "Egegik", features=features).as_rule(policy)

if __name__ == "__main__":
    torch.set_num_threads(1)
    train(int(sys.argv[1]) if sys.argv[1:] else 4_000_000)
    rules = [{"Egegik": rule} for rule in ("planner", learned, "bayesian", "in-river")]
    summary = bb.compare(BAY, rule=rules, seed=FRESH_SEED, workers=1).summary
    rows = summary.query("place == 'Egegik' and run_size == 'all'")
    rows = rows[rows["indicator"].isin(["miss", "below_range", "above_range", "catch"])]
    print(rows[["rule", "indicator", "value", "change", "change_error"]].to_string(index=False))
