"""A file's tables taken together: which add up others, and which are parts of one."""
