"""Writing PDF, on one page or tiled over many, always at true size."""
