"""`tierbid dashboard`: a market in the browser, round by round."""
