"""The `fockext` command. A mistake raises ValueError, which `main` turns into one line and exit status 2."""
