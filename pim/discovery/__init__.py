"""The Probabilistic Inductive Miner, one module for each step of the paper."""
