"""A numbered page of HTML, written as each kind of document."""
