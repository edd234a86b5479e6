"""One folder for each feature, with its commands, views, templates, styles and scripts."""
