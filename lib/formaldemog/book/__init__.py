"""Running the notebooks, building the site, and the style of the figures."""
