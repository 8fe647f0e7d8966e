"""The files that motiflow writes: stamped Parquet artifacts, and exports for other tools."""
