# `python start.py docs` builds this site into site/, and fails on a broken link.
site_name: tierbid
site_description: A laboratory for reverse auctions with quantity discounts
strict: true
use_directory_urls: false # so that the pages also open from the disk

hooks:
  - docs/site/pages.py

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the site loads nothing from elsewhere
  palette:
    primary: blue grey
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections

extra:
  generator: false
extra_css:
  - docs/site/style.css

markdown_extensions:
  - tables
  - pymdownx.escapeall
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
            docstring_section_style: list
            heading_level: 3
            line_length: 80
            members: false # docs/site/reference.py names those that are public
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: README.md
  - Learn:
      - docs/tutorial.md
  - Do:
      - Describe an experiment: docs/scenarios.md
      - Choose the offers and the buyer: docs/market.md
      - Ask a run a question: docs/analysis.md
      - Look into one market: docs/diagnosis.md
      - Try your own method or seller: docs/plugins.md
      - Test whether a method can be gamed: docs/best-offer.md
      - Run a large sweep: docs/experiments.md
      - Reproduce the paper: docs/studies.md
      - Watch a market: docs/dashboard.md
      - Buy an item or a bill: docs/buying.md
      - Add terms and limits: docs/baskets.md
      - Clear from Python: docs/python.md
  - Understand:
      - The auction: docs/auction.md
      - The methods: docs/methods.md
      - Why BBR-2 loses: docs/why-bbr2-loses.md
      - How the optimum is found: docs/exact.md
      - Strategies, rules and payments: docs/competition.md
      - Auctions in stages, and regret: docs/stages.md
      - The statistics: docs/statistics.md
  - Studies:
      - Offer distributions: results/published/distributions/README.md
      - The paper's claims: results/published/paper/README.md
      - What BBR-2 really costs: results/published/competition/README.md
      - Many items at once: results/published/items/README.md
  - Look up:
      - Commands: docs/reference/commands.md
      - Scenario keys: docs/reference/keys.md
      - Columns: docs/columns.md
      - Python: docs/reference/python.md
      - Price lists: docs/price-lists.md
      - Performance: docs/performance.md
      - Glossary: docs/glossary.md
      - Upgrading: docs/upgrading.md
      - Contributing: CONTRIBUTING.md

not_in_nav: |
  results/published/*/tables.md
  tests/released/README.md
