"""The joint optimum of a basket: an integer program for HiGHS, made small before it is solved."""
