"""Whatever may make the advice wrong, as rows. Each check is a small pure function."""
