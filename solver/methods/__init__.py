"""The methods that clear an auction, one to a file, and the lemmas that they share.

`registry` lists them all. Start there, and read `lemmas` beside the paper.
"""
