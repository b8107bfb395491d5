"""How people save files: any CSV, workbook or Parquet file as a grid of text, and that text as values."""
