"""What a report says of the fishery: from the whole warehouse, whatever the edition pins."""
