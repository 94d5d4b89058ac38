"""PIM Explorer: process discovery with the Probabilistic Inductive Miner."""
