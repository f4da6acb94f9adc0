"""Where offers come from: seeds, distributions, and the ladders drawn from them."""
