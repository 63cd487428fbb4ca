"""The names under which this machine reaches itself."""

LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")
