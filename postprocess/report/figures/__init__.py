"""The report's figures. Each function returns a Plate, or None when the runs hold nothing for it."""
