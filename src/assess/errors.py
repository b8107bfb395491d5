"""The one error that users are meant to see."""


class Refusal(Exception):
    """A request that cannot be met. The message names the file, row or setting, the cause and the remedy."""
