# The manual as a site: make docs. Zensical builds it, and reads MkDocs's format.
site_name: noisygate
exclude_docs: /reference.py

nav:
  - index.md
  - guide.md
  - How to:
      - drawing.md
      - numbers.md
      - answers.md
      - classes.md
      - progress.md
      - experts.md
      - tutor.md
      - trust.md
      - storage.md
      - hosting.md
  - Reference:
      - glossary.md
      - formats.md
      - command-line.md
      - python.md
      - reference.md
      - fitting.md
      - performance.md
  - Inside:
      - mathematics.md
      - architecture.md

theme:
  font: false # Fonts would come from another host.
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default }
    - { media: "(prefers-color-scheme: dark)", scheme: slate }

extra_css: [site.css]

extra:
  # Unless a script of this name is listed, the offline plugin loads one from another host.
  polyfills: [iframe-worker.js]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - offline
  - mkdocstrings:
      enable_inventory: false
      handlers:
        python:
          paths: [.]
          # Whatever the reference shows is a promise. So a class shows only the members that its entry lists.
          options:
            members: false
            show_if_no_docstring: true
            extensions: [docs/reference.py]
            docstring_style: numpy
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_source: false
