"""The participants' app: a small web server of its own, with no Streamlit in it.

Streamlit tells every browser the path of its script, which names this project and so a miner. Plain requests also
confirm each answer, and keep a room of phones light.
"""
