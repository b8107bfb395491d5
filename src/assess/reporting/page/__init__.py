"""A report as a tree of HTML, which every format is made from."""
