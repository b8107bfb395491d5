"""Where a table lies in its sheet, and what each of its columns and rows is."""
