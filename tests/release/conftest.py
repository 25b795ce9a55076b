# These run as scripts, against the msls of any tree, and so import each other by their bare names.
collect_ignore_glob = ["*_0_*.py", "freeze.py", "interface.py", "observe.py"]
