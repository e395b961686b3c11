class ShardlabError(Exception):
    """Something that the sandbox refused or failed to do.

    status is the control API's, such as 400 for wrong usage and 504 for a timeout, or None if
    the API gave no answer. output has the lines that an action printed before it failed.
    """

    def __init__(self, message: str, status: int | None = None, output: list[str] | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.output = output or []
