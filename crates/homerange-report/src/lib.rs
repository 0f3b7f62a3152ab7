//! SVG maps and an offline HTML report of ranked home ranges.
