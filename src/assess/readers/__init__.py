"""One module for each file format. A reader returns frames and stores nothing."""
