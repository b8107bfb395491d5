"""What an analyst writes: report settings, Markdown and the PMCCAC."""
