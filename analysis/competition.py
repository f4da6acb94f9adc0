"""`python -m tierbid.analysis.competition RUN OUT` tabulates and draws what a buyer paid.

RUN is a run of the preset `competition`, or of a scenario that sweeps the same keys.
"""

from tierbid.analysis.studies.competition.learners import main

if __name__ == "__main__":
    main()
