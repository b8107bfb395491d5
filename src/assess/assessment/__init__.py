"""The science: frames and settings in, frames out."""
