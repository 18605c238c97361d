"""The speed of the environments, and that Stable-Baselines3 trains on one as it is.

pip install "bristolbay[learning]" stable-baselines3
python benchmarks/learning.py
"""

import time

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_checker import check_env
from stable_baselines3.common.evaluation import evaluate_policy

import bristolbay as bb


def steps_a_second(scenario: str, num_envs: int | None, steps: int) -> float:
    env = bb.environment(scenario, num_envs=num_envs)
    env.reset(seed=1)
    start = time.process_time()
    for _ in range(steps):
        if np.all(env.step(env.action_space.sample())[2]):
            env.reset()
    return steps * (num_envs or 1) / (time.process_time() - start)


def main() -> None:
    for scenario in ("realistic", "modern"):
        for num_envs in (None, 100, 1000):
            speed = steps_a_second(scenario, num_envs, 160)
            print(f"{scenario}, num_envs={num_envs}: {speed:,.0f} steps a CPU second", flush=True)
    torch.set_num_threads(1)
    check_env(env := bb.environment())
    model = PPO("MlpPolicy", env, gamma=1.0, n_steps=1020, batch_size=60, seed=1)
    for steps in (0, 15_000):
        model.learn(steps)
        env.reset(seed=2026)
        reward, _ = evaluate_policy(model, env, n_eval_episodes=30, warn=False)
        print(f"PPO after {steps:,} steps: a mean reward of {reward:.3f}", flush=True)


if __name__ == "__main__":
    main()
