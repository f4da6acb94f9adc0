"""Step 5, the answers as tables of text, for the terminal, the page, Markdown and LaTeX."""
