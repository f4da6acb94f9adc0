"""The error of a run that was cut short through no fault of its scenario."""


class RunStoppedError(RuntimeError):
    """The disk or the cluster failed. Finished work is kept, and the same call resumes."""
